import { Hono } from 'hono'
import type { Prover } from '../../chain-client/proofs/prover.ts'
import { type DecisionReceipt, noDecision, ReceiptDraft } from '../../chain-client/proofs/receipt.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { minute } from '../../protocol/time.ts'
import { CommunityLoop } from '../community-loop.ts'
import type { HostContext } from '../context.ts'
import { clientAddress } from '../http/client-address.ts'
import { explainToBrowsers } from '../http/errors.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import type { Job } from '../job.ts'
import type { Community } from '../watcher/communities.ts'

/** Keeps a proof of each decision, and serves receipts that anyone can check offline. */
export function createReceipts({ db, chains, communities, config, events, log, now }: HostContext): Job {
  const lastKept = db
    .prepare<[number], number | null>('SELECT max(seq) FROM receipt_proofs WHERE community = ?')
    .pluck()
  const keep = db.prepare('INSERT OR IGNORE INTO receipt_proofs VALUES (?, ?, ?)')
  const firstFrom = db.prepare<[number, number], { seq: number; proof: string }>(
    'SELECT seq, proof FROM receipt_proofs WHERE community = ? AND seq >= ? ORDER BY seq LIMIT 1',
  )
  const proverOf = ({ did }: Community): Promise<Prover | undefined> => chains.get(parseContractDid(did).chain).prover()

  async function keepProof(community: Community): Promise<void> {
    const evidence = (await proverOf(community))?.evidence(parseContractDid(community.did).contract)
    if (evidence === undefined) return
    const { seq } = evidence.facts.head
    const after = lastKept.get(community.id) ?? 0
    const [decision] = community.log.entries({ after, limit: 1, kinds: ['proposal_decided'] })
    // The prover runs ahead of the stored log while a read is under way.
    if (decision === undefined || decision.seq > seq || seq !== community.log.cursor.seq) return
    keep.run(community.id, seq, JSON.stringify(evidence.proof))
  }

  async function receiptFor(community: Community, id: number): Promise<DecisionReceipt> {
    const proposal = community.view().proposal(id)
    if (proposal?.decision === undefined) throw noDecision(id)
    await keepProof(community)
    const kept = firstFrom.get(community.id, community.log.cursorAt(proposal.decision.height).seq)
    if (kept === undefined) throw noProof(await proverOf(community))
    const start = community.log.cursorAt(proposal.opened.height - 1)
    const draft = new ReceiptDraft(community.did, id, start)
    const page = limits.logPageEntries.value
    for (let after = start.seq; after < kept.seq; after += page) {
      for (const entry of community.log.entries({ after, limit: Math.min(page, kept.seq - after) })) draft.add(entry)
    }
    return draft.finish(JSON.parse(kept.proof))
  }

  const limitRequests = createRateLimit(limits.receipts, minute, now)
  const routes = new Hono().get(
    '/c/:slug/proposals/:id{[1-9][0-9]{0,14}}/receipt',
    explainToBrowsers(async (c) => {
      limitRequests(clientAddress(c, config.trustedProxies))
      const community = communities.getBySlug(c.req.param('slug') ?? '')
      const receipt = await receiptFor(community, Number(c.req.param('id')))
      c.header('content-disposition', `attachment; filename="${community.slug}-decision-${receipt.proposal}.json"`)
      return c.json(receipt)
    }),
  )

  const loop = new CommunityLoop({ communities, log }, { name: 'receipts', everyMs: 60_000, run: keepProof })
  events.on('log', loop.wake)
  return { routes, start: () => loop.start(), stop: () => loop.stop() }
}

function noProof(prover: Prover | undefined): ForaError {
  return prover === undefined
    ? new ForaError(
        'unsupported',
        'no_proofs',
        'A receipt proves a decision without trusting any host. This host cannot make one, because its operator has set no checkpoint. Another host may.',
      )
    : new ForaError('unavailable', 'catching_up', 'This host has not proved that decision yet. Try again soon.')
}
