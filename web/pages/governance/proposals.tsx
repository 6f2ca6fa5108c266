import type { FC } from 'hono/jsx'
import { isUpgraded } from '../../../protocol/community/upgrade.ts'
import { Card, Empty } from '../../components/blocks.tsx'
import { ProposalRow } from '../../components/governance/tally.tsx'
import { Page } from '../../components/layout/page.tsx'
import { Pager, paged } from '../../components/pager.tsx'
import { openProposals } from '../../open-proposals.ts'
import { numberIn, usePage } from '../../page-context.ts'

export const Proposals: FC = () => {
  const page = usePage()
  const { view, viewer, url, to } = page
  const after = numberIn(url, 'after')
  const open = paged(
    (limit) => openProposals(page, { after: numberIn(url, 'open'), limit }),
    ({ id }) => id,
  )
  const all = paged(
    // From the latest that there was, or a past height would pass over all that came later.
    (limit) =>
      view.proposals({ after: Math.min(after ?? Number.POSITIVE_INFINITY, view.summary.proposals + 1), limit }),
    ({ id }) => id,
  )
  const decided = all.items.filter(({ decision }) => decision !== undefined)
  const propose = viewer?.mayVote && (
    <a class="button primary" href={to('/propose')}>
      New proposal
    </a>
  )
  return (
    <Page
      title="Proposals"
      section="proposals"
      lead="Whatever passes takes effect by itself. Nobody can overrule it."
      action={propose}
    >
      {!isUpgraded(view) && !view.summary.dissolved && (
        <p class="notice warn">
          This community’s voting rules have known faults, which a few members could use to take it over.{' '}
          <a href={to('/upgrade')}>See what an upgrade would change</a>
        </p>
      )}
      {view.summary.proposals === 0 && (
        <Empty title="No proposals yet">Any member with a vote can make the first.</Empty>
      )}
      {after === undefined && open.items.length > 0 && (
        <Card id="open" title="Open for voting">
          <ol class="rows">
            {open.items.map((proposal) => (
              <ProposalRow proposal={proposal} />
            ))}
          </ol>
          <Pager next={open.next} name="open" label="More open proposals" />
        </Card>
      )}
      {decided.length > 0 && (
        <Card id="decided" title="Decided">
          <ol class="rows">
            {decided.map((proposal) => (
              <ProposalRow proposal={proposal} />
            ))}
          </ol>
        </Card>
      )}
      <Pager next={all.next} label="Older proposals" />
    </Page>
  )
}
