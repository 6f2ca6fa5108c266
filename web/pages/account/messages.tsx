import type { FC } from 'hono/jsx'
import { limits } from '../../../protocol/limits.ts'
import { Field, Panel, ScriptedForm, Submit } from '../../components/forms.tsx'
import { Invitation } from '../../components/invitation.tsx'
import { Page } from '../../components/layout/page.tsx'
import { textIn, usePage } from '../../page-context.ts'

/** The host cannot read them, so the browser fills the list in. */
export const Messages: FC = () => {
  const { viewer, url } = usePage()
  const other = textIn(url, 'to')
  return (
    <Page
      title="Messages"
      lead="Only you and the person you write to can read these. Hosts see who wrote to whom, and when."
    >
      {viewer?.maySpeak ? (
        <>
          <details class="fold strong" id="compose" open={other !== undefined}>
            <summary>New message</summary>
            <ScriptedForm name="message" id={`message-${encodeURIComponent(other ?? '')}`} class="card">
              <Field
                label="To"
                name="to"
                value={other}
                placeholder="A member’s handle"
                hint="For a member of another Fora community, their whole address: sam.orchard@other.example"
                exact
              />
              <Field label="Message" name="text" rows={3} maxlength={limits.letterLength.value} />
              <p>
                <Submit>Send</Submit>
              </p>
            </ScriptedForm>
          </details>
          <template id="answer" data-own>
            <ScriptedForm name="message" id="answer-form" values={{ to: '' }}>
              <Field label="Your answer" name="text" rows={2} maxlength={limits.letterLength.value} />
              <Submit>Answer</Submit>
            </ScriptedForm>
          </template>
        </>
      ) : (
        <Invitation to="write messages" />
      )}
      {viewer?.member && (
        <Panel name="messages" class="stack">
          <p class="soft">Opening your messages…</p>
        </Panel>
      )}
    </Page>
  )
}
