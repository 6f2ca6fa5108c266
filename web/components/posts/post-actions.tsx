import type { FC } from 'hono/jsx'
import { isUpgraded } from '../../../protocol/community/upgrade.ts'
import { limits } from '../../../protocol/limits.ts'
import type { Post, PostContent } from '../../../protocol/objects/answers.ts'
import { usePage } from '../../page-context.ts'
import { capitalised } from '../../words.ts'
import { Field, Fold, ScriptedForm, Submit } from '../forms.tsx'
import { BanForm } from '../governance/ban-form.tsx'
import { Icon } from '../icons.tsx'
import { mayReply, ReplyForm } from './composer.tsx'
import { RemoveForm } from './removal.tsx'

export const PostActions: FC<{ post: Post; content: PostContent; whole: boolean }> = ({ post, content, whole }) => {
  const page = usePage()
  const { viewer, jobs, community, view, to } = page
  const { id, likes } = post
  const tally = (
    <>
      <Icon name="heart" /> {likes > 0 && likes}
      <span class="unseen"> Like</span>
    </>
  )
  if (!viewer?.maySpeak)
    return (
      <p class="meta">
        {likes > 0 && <span>{tally}</span>}
        <a class="faint" href={to(`/posts/${id}/report`)} rel="nofollow">
          Report
        </a>
      </p>
    )
  const liked = jobs.posts.read.likes(community, viewer.did, id)
  const isOwn = content.author.id === viewer.did
  return (
    <div class="post-actions">
      <ScriptedForm name="like" id={`like-${id}`} class="inline" values={{ post: id, undo: liked ? 'yes' : undefined }}>
        <button type="submit" class="quiet" aria-pressed={liked ? 'true' : 'false'}>
          {tally}
        </button>
      </ScriptedForm>
      {!whole && mayReply(page, post.root) && (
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
            confirm="Delete this post? Hosts erase it for good."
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
              hint={
                isUpgraded(view)
                  ? 'Only the enforcers can read it. They see that it is from you.'
                  : 'The enforcers and the hosts’ operators can read it, and see that it is from you.'
              }
            />
            <Submit>Send report</Submit>
          </ScriptedForm>
        </Fold>
      )}
      {viewer.holds('enforcer') && post.parent === undefined && !post.outside && (
        <>
          <MarkForm post={id} mark="pin" holds={post.pinned} />
          <MarkForm post={id} mark="lock" holds={post.locked} />
        </>
      )}
      {viewer.holds('enforcer') && !isOwn && (
        <Fold label="Remove">
          <RemoveForm post={id} label="Remove this post" />
          {content.author.guest && <BanForm of="guest" target={content.author.id} label="Ban this guest" place={id} />}
        </Fold>
      )}
    </div>
  )
}

const MarkForm: FC<{ post: string; mark: 'pin' | 'lock'; holds?: boolean }> = ({ post, mark, holds }) => (
  <ScriptedForm
    name="mark"
    id={`${mark}-${post}`}
    class="inline"
    values={{ post, mark, undo: holds ? 'yes' : undefined }}
  >
    <Submit class="quiet">{capitalised(holds ? `un${mark}` : mark)}</Submit>
  </ScriptedForm>
)
