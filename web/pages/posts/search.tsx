import type { FC } from 'hono/jsx'
import { normaliseHandle } from '../../../protocol/community/input.ts'
import { Empty } from '../../components/blocks.tsx'
import { Page } from '../../components/layout/page.tsx'
import { MemberRow } from '../../components/people.tsx'
import { PostList } from '../../components/posts/post-list.tsx'
import { textIn, usePage } from '../../page-context.ts'

export const Search: FC = () => {
  const { jobs, community, view, url, to } = usePage()
  const words = textIn(url, 'q')?.trim() ?? ''
  const prefix = normaliseHandle(words)
  const members = prefix
    ? view.records.list('handle', { prefix, limit: 5 }).flatMap((did) => view.member(did) ?? [])
    : []
  return (
    <Page title="Search" still>
      <search>
        <form class="row" action={to('/search')}>
          <input
            type="search"
            name="q"
            value={words}
            aria-label="Words or a handle"
            placeholder="Words, a quoted phrase or a handle"
            required
          />
          <button type="submit" class="primary">
            Search
          </button>
        </form>
      </search>
      {members.length > 0 && (
        <ul class="card rows">
          {members.map((member) => (
            <MemberRow member={member} />
          ))}
        </ul>
      )}
      <PostList page={jobs.posts.read.search(community, words, { after: textIn(url, 'after') })}>
        {words && members.length === 0 && (
          <Empty title="Nothing matches">
            A post must have all the words. Try fewer, or end one with * to match its start.
          </Empty>
        )}
      </PostList>
    </Page>
  )
}
