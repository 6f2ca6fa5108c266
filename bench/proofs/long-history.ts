import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { connectChain } from '../../chain-client/chain.ts'
import { foundCommunity } from '../../chain-client/deployment/deploy.ts'
import { fetchPage } from '../../chain-client/log/log-pages.ts'
import { openSender } from '../../chain-client/transactions/sender.ts'
import type { Action, ProposalAction } from '../../contracts-abi/community.ts'
import { firstChecksums } from '../../contracts-abi/releases.ts'
import { cacheDir } from '../../localnet/cache.ts'
import { startWasmd, type WasmdChain } from '../../localnet/wasmd/start.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { signMessage } from '../../protocol/message.ts'
import { foundingOf, type Voter, votersOf } from '../../test/support/chain/bare-community.ts'
import { firstRelease } from '../../test/support/chain/releases.ts'

const members: Voter[] = votersOf(200)
const [chair] = members as [Voter]

/**
 * A real chain with a community whose log has at least so many entries: proposals that the chair passes alone, each
 * changing twenty members' power. Writing them takes minutes, so the chain is kept in the cache, and grown as needed.
 * It runs the contract's first version, which lets a proposal be opened and passed in one transaction.
 */
export async function startLongHistory(entries: number): Promise<{ local: WasmdChain; did: Did }> {
  const dir = join(cacheDir(), `bench-history-${firstChecksums.community.slice(0, 12)}-${entries}`)
  const didFile = join(dir, 'did.txt')
  if (!existsSync(didFile)) rmSync(dir, { recursive: true, force: true })
  const local = await startWasmd({ dir, pruning: true, indexing: false })
  const chain = connectChain(local.config)
  const sender = await openSender(chain, local.mnemonics[0] as string)
  const submit = async (did: Did, steps: (readonly [Voter, Action])[], gas?: number): Promise<void> => {
    const to = parseContractDid(did)
    const signed = steps.map(([{ did: signer, key }, action]) =>
      signMessage({ to, signer, action, now: Date.now() }, key),
    )
    await sender.land(sender.execution(to.contract, { submit: { messages: await Promise.all(signed) } }), gas)
  }

  if (!existsSync(didFile)) {
    const founding = foundingOf(members)
    const founders = founding.founders.map((founder, index) => ({ ...founder, power: index === 0 ? 1_000_000 : 1 }))
    const { did } = await foundCommunity(sender, { ...founding, founders }, undefined, { readCode: firstRelease })
    const joins = members.map((member) => [member, { join: { handle: member.handle } }] as const)
    for (const some of [joins.slice(0, 100), joins.slice(100)]) await submit(did, some)
    writeFileSync(didFile, did)
  }
  const did = readFileSync(didFile, 'utf8')
  const { contract } = parseContractDid(did)
  const length = async (): Promise<number> =>
    (await chain.nodes.use((node) => fetchPage(node, contract, 0, 1))).head.seq
  for (let seq = await length(); seq < entries; seq = await length()) {
    const { proposals } = await chain.query<{ proposals: number }>(contract, { community: {} })
    const steps = Array.from({ length: 40 }, (_, index) => passing(proposals + index + 1))
    await submit(did, steps.flat(), 500_000_000)
    if ((await length()) === seq) throw new Error('The contract refused the proposals.')
    if (proposals % 400 === 0) console.error(`Writing the log: ${seq} of ${entries} entries`)
  }
  return { local, did }
}

function passing(proposal: number): (readonly [Voter, Action])[] {
  const start = 1 + (proposal % 9) * 20
  const actions = members
    .slice(start, start + 20)
    .map(({ did }): ProposalAction => ({ set_power: { member: did, power: 2 + (proposal % 7) } }))
  return [
    [chair, { propose: { title: `Weights, round ${proposal}`, actions } }],
    [chair, { vote: { proposal, choice: 'yes' } }],
  ]
}
