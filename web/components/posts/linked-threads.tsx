import type { FC } from 'hono/jsx'
import { threadsLinkedIn } from '../../../protocol/objects/thread-links.ts'
import { usePage } from '../../page-context.ts'
import { placePath, titleOf } from './post.tsx'

/** The threads that a proposal links to, on this host: the one that its text names may be gone. */
export const LinkedThreads: FC<{ text: string }> = ({ text }) => {
  const page = usePage()
  const posts = threadsLinkedIn(text).flatMap((id) => page.jobs.posts.read.find(page.community, id) ?? [])
  return (
    <>
      {posts.map((post) => (
        <p class="note">
          Discussed in{' '}
          <a href={placePath(page, post)} dir="auto">
            {titleOf(post)}
          </a>
        </p>
      ))}
    </>
  )
}
