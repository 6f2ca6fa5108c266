import type { FC } from 'hono/jsx'
import { formatDuration } from '../../../protocol/time.ts'
import { usePage } from '../../page-context.ts'
import { Check, Field, ScriptedForm, Submit } from '../forms.tsx'
import { When } from '../times.tsx'

export const RemoveForm: FC<{ post: string; label: string }> = ({ post, label }) => (
  <ScriptedForm name="removePost" id={`ban-post-${post}`} values={{ measure: 'ban', of: 'post', target: post }}>
    <Field label="Reason" name="reason" hint="Everyone can read it in the moderation log, for good." />
    <Check name="erase">
      It is unlawful: erase it at once. Otherwise it can be restored for{' '}
      {formatDuration(usePage().view.settings.parameters.delay, 2)}.
    </Check>
    <Submit class="danger">{label}</Submit>
  </ScriptedForm>
)

/** Under a removed post, for as long as the removal can be reversed. */
export const PendingErasure: FC<{ post: string }> = ({ post }) => {
  const { jobs, community, viewer } = usePage()
  const at = jobs.posts.read.erasesAt(community, post)
  if (at === undefined) return null
  return (
    <div class="post-actions roomy">
      <span class="soft">
        Hosts erase it <When at={at} />.
      </span>
      {viewer?.holds('enforcer') && (
        <ScriptedForm
          name="mark"
          id={`erase-${post}`}
          class="inline"
          values={{ mark: 'erase', post }}
          confirm="Erase it from every host now? It can then never be restored."
        >
          <Submit class="quiet">Erase now</Submit>
        </ScriptedForm>
      )}
    </div>
  )
}
