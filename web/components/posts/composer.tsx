import type { FC } from 'hono/jsx'
import { limits } from '../../../protocol/limits.ts'
import { documentType, imageTypes } from '../../../protocol/objects/statements.ts'
import { type PageContext, usePage } from '../../page-context.ts'
import { Field, Panel, ScriptedForm, Submit } from '../forms.tsx'
import { Invitation } from '../invitation.tsx'

export const Pictures: FC = () =>
  usePage().view.settings.contentKinds.includes('image') ? (
    <>
      <label class="field">
        <span>Pictures</span>
        <input type="file" name="images" accept={imageTypes.join()} multiple />
        <small>Up to {limits.postImages.value}.</small>
      </label>
      <Panel name="pictures" class="stack" />
    </>
  ) : null

export const Documents: FC = () =>
  usePage().view.settings.contentKinds.includes('document') ? (
    <label class="field">
      <span>PDFs</span>
      <input type="file" name="documents" accept={documentType} multiple />
      <small>Each is published as it is, with any author’s name that is stored in it.</small>
    </label>
  ) : null

export function mayReply({ jobs, community, viewer }: PageContext, root: string): boolean {
  return !!viewer?.maySpeak && (viewer.holds('enforcer') || !jobs.posts.threads.isLocked(community, root))
}

/** The form for a reply, or why there is none. */
export const ReplyBox: FC<{ root: string; parent: string }> = ({ root, parent }) => {
  const page = usePage()
  const isLocked = page.jobs.posts.threads.isLocked(page.community, root)
  return (
    <>
      {isLocked && <p class="note">This thread is locked. Only enforcers can reply.</p>}
      {mayReply(page, root) ? <ReplyForm parent={parent} label="Your reply" /> : !isLocked && <Invitation to="reply" />}
    </>
  )
}

export const ReplyForm: FC<{ parent: string; label: string }> = ({ parent, label }) => (
  <ScriptedForm name="post" id={`reply-${parent}`} values={{ parent }}>
    <Field label={label} name="text" rows={3} maxlength={limits.postLength.value} />
    <Submit>Reply</Submit>
  </ScriptedForm>
)
