import type { FC } from 'hono/jsx'
import { normaliseHandle } from '../../../protocol/community/input.ts'
import { Card, Empty } from '../../components/blocks.tsx'
import { ProposalRow } from '../../components/governance/tally.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager } from '../../components/pager.tsx'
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
  const isFirstPage = !url.searchParams.has('after')
  const found = jobs.posts.read.searchGovernance(community, isFirstPage ? words : '', {
    after: textIn(url, 'proposals'),
    limit: 5,
  })
  const proposals = found.proposals.flatMap((id) => view.proposal(id) ?? [])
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
      {found.rules.length > 0 && (
        <Card id="rules" title="Rules" more={<a href={to('/rules')}>All the rules</a>}>
          {found.rules.map((number) => (
            <p dir="auto">
              <b>{number}.</b> {view.settings.rules[number - 1]}
            </p>
          ))}
        </Card>
      )}
      {proposals.length > 0 && (
        <Card id="proposals" title="Proposals and decisions">
          <ol class="rows">
            {proposals.map((proposal) => (
              <ProposalRow proposal={proposal} />
            ))}
          </ol>
          <Pager next={found.next} name="proposals" label="Older proposals" />
        </Card>
      )}
      <PostList page={jobs.posts.read.search(community, words, { after: textIn(url, 'after') })}>
        {words && members.length + proposals.length + found.rules.length === 0 && (
          <Empty title="Nothing matches">
            A post, proposal or rule must have all the words. Try fewer, or end one with * to match its start.
          </Empty>
        )}
      </PostList>
    </Page>
  )
}
