import type { FC } from 'hono/jsx'
import { Act, Field, Invitation, Panel, Submit } from '../parts/forms.tsx'
import { Page } from '../parts/layout.tsx'
import { Card } from '../parts/text.tsx'
import { textIn, useScene } from '../scene.ts'

/** The host cannot read them, so the browser fills the list in. */
export const Messages: FC = () => {
  const { viewer, url } = useScene()
  const other = textIn(url, 'to')
  return (
    <Page
      title="Messages"
      lead="Only you and the person you write to can read these. Hosts see who wrote to whom, and when."
    >
      {viewer?.maySpeak ? (
        <Card id="compose">
          <Act name="message" id={`message-${encodeURIComponent(other ?? '')}`}>
            <Field label="To" name="to" value={other} placeholder="A member’s handle" exact />
            <Field label="Message" name="text" rows={3} />
            <Submit>Send</Submit>
          </Act>
        </Card>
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
