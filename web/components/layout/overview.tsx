import type { FC } from 'hono/jsx'
import { openProposals } from '../../open-proposals.ts'
import { usePage } from '../../page-context.ts'
import { Card } from '../blocks.tsx'
import { ProposalRow } from '../governance/tally.tsx'

/** What stands beside a page that brings nothing of its own. */
export const Overview: FC<{ withProposals: boolean }> = ({ withProposals }) => {
  const page = usePage()
  const { view, past, to } = page
  const open = withProposals && past === undefined ? openProposals(page, { limit: 3 }) : []
  const { members, proposals } = view.summary
  const figure = (path: string, amount: number, noun: string): ReturnType<FC> => (
    <a href={to(path)}>
      <b>{amount.toLocaleString('en')}</b> {amount === 1 ? noun : `${noun}s`}
    </a>
  )
  return (
    <>
      {open.length > 0 && (
        <Card id="being-decided" title="Being decided" more={<a href={to('/proposals')}>All proposals</a>}>
          <ol class="rows">
            {open.map((proposal) => (
              <ProposalRow proposal={proposal} brief />
            ))}
          </ol>
        </Card>
      )}
      <Card id="owned" title="Run by its members">
        <p class="soft">The members vote on the rules, on who moderates, and on where the community lives.</p>
        <div class="figures">
          {figure('/members', members, 'member')}
          {figure('/proposals', proposals, 'proposal')}
          {figure('/hosts', view.settings.seedHosts.length, 'host')}
        </div>
        <a class="button" href={to('/follow')}>
          Follow from Mastodon or Lemmy
        </a>
      </Card>
    </>
  )
}
