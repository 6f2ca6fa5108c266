import type { FC } from 'hono/jsx'
import { limits } from '../../../protocol/limits.ts'
import type { Post, PostContent } from '../../../protocol/objects/answers.ts'
import { usePage } from '../../page-context.ts'
import { Field, Fold, ScriptedForm, Submit } from '../forms.tsx'
import { BanForm } from '../governance/ban-form.tsx'
import { Icon } from '../icons.tsx'
import { ReplyForm } from './composer.tsx'

export const PostActions: FC<{ post: Post; content: PostContent; whole: boolean }> = ({ post, content, whole }) => {
  const { viewer, jobs, community, to } = usePage()
  const { id, likes } = post
  const tally = (
    <>
      <Icon name="heart" /> {likes > 0 && likes}
      <span class="unseen"> Like</span>
    </>
  )
  if (!viewer?.maySpeak)
    return likes > 0 ? (
      <p class="meta">
        <span>{tally}</span>
      </p>
    ) : null
  const liked = jobs.posts.read.likes(community, viewer.did, id)
  const isOwn = content.author.id === viewer.did
  return (
    <div class="post-actions">
      <ScriptedForm name="like" id={`like-${id}`} class="inline" values={{ post: id, undo: liked ? 'yes' : undefined }}>
        <button type="submit" class="quiet" aria-pressed={liked ? 'true' : 'false'}>
          {tally}
        </button>
      </ScriptedForm>
      {!whole && (
        <Fold label="Reply">
          <ReplyForm parent={id} label={`Your reply to ${content.author.handle}`} />
        </Fold>
      )}
      {isOwn ? (
        <>
          <a class="quiet" href={to('/write', { edit: id })}>
            Edit
          </a>
          <ScriptedForm
            name="delete"
            id={`delete-${id}`}
            class="inline"
            values={{ post: id }}
            confirm="Delete this post?"
          >
            <Submit class="quiet">Delete</Submit>
          </ScriptedForm>
        </>
      ) : (
        <Fold label="Report">
          <ScriptedForm name="report" id={`report-${id}`} values={{ post: id }}>
            <Field
              label="What is wrong with it?"
              name="reason"
              maxlength={limits.noteLength.value}
              hint="It goes to the enforcers. Reports are signed, and are not secret."
            />
            <Submit>Send report</Submit>
          </ScriptedForm>
        </Fold>
      )}
      {viewer.holds('enforcer') && !isOwn && (
        <Fold label="Remove">
          <BanForm of="post" target={id} label="Remove this post" />
          {content.author.guest && <BanForm of="guest" target={content.author.id} label="Ban this guest" place={id} />}
        </Fold>
      )}
    </div>
  )
}
