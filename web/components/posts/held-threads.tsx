import type { FC } from 'hono/jsx'
import type { Post } from '../../../protocol/objects/answers.ts'
import { guestThreadsOf } from '../../../protocol/objects/guests.ts'
import { textIn, usePage } from '../../page-context.ts'
import { Card } from '../blocks.tsx'
import { Fold, ScriptedForm, Submit } from '../forms.tsx'
import { BanForm } from '../governance/ban-form.tsx'
import { Pager } from '../pager.tsx'
import { Body, Signature } from './post.tsx'
import { RemoveForm } from './removal.tsx'

/** For enforcers. Each of these is public on its author's server, so the page asks for no signature. */
export const HeldThreads: FC = () => {
  const { jobs, community, view, url } = usePage()
  if (guestThreadsOf(view) !== 'held') return null
  const { items, next } = jobs.posts.read.held(community, { after: textIn(url, 'held'), limit: 10 })
  return (
    <Card id="held" title="Threads from guests">
      <p class="soft">
        {items.length === 0 ? 'None is waiting.' : 'Nobody else sees these here until you let them in.'}
      </p>
      <ul class="rows">
        {items.map((post) => (
          <HeldThread post={post} />
        ))}
      </ul>
      <Pager next={next} name="held" label="Older threads" />
    </Card>
  )
}

const HeldThread: FC<{ post: Post }> = ({ post }) => {
  const { id, content } = post
  if (content === undefined) return null
  return (
    <li class="post" id={`held-${id}`}>
      <Signature post={post} content={content} />
      {content.title && <h3 dir="auto">{content.title}</h3>}
      <Body post={post} content={content} whole />
      <div class="post-actions roomy">
        <ScriptedForm name="mark" id={`accept-${id}`} class="inline" values={{ mark: 'accept', post: id }}>
          <Submit>Let it in</Submit>
        </ScriptedForm>
        <Fold label="Refuse">
          <RemoveForm post={id} label="Refuse this thread" />
          <BanForm of="guest" target={content.author.id} label="Ban this guest" place={id} />
        </Fold>
      </div>
    </li>
  )
}
