import { afterAll, afterEach, beforeAll, beforeEach, expect, it, onTestFinished, vi } from 'vitest'
import { accountQuery } from '../../chain-client/transactions/account.ts'
import { openSender } from '../../chain-client/transactions/sender.ts'
import type { LocalChain } from '../../localnet/local-chain.ts'
import { type BareCommunity, entriesOf } from '../support/chain/bare-community.ts'
import { hangUp, type NodeProxy, silence, smartQueryOf, startNodeProxy } from '../support/chain/node-proxy.ts'
import { type BareHost, startBareHost } from '../support/hosts/bare-host.ts'
import type { Json } from '../support/loopback.ts'

const patiently = { timeout: 60_000, interval: 50 }

/** What users of other chain watchers have met, a test each, for a community of five on either kind of chain. */
export function survivesWatchersTroubles(fixture: () => { local: LocalChain; community: BareCommunity }): void {
  let community: BareCommunity
  let proxy: NodeProxy
  let host: BareHost
  let proposal: number

  const hostBehindProxy = (): Promise<BareHost> => {
    const { config, mnemonics } = fixture().local
    const chains = [{ ...config, nodes: [proxy.url], timeoutMs: 3000 }]
    return startBareHost(community.did, { chains, mnemonic: mnemonics[1] as string })
  }
  const chainTexts = async (): Promise<string[]> =>
    (await entriesOf(community.chain, community.address)).map(({ text }) => text)
  const sentSoFar = async (): Promise<number> => {
    const { address } = await host.jobs.payer.sender(community.chain.config.id)
    return Number((await community.chain.ask(accountQuery(address))).answer.sequence)
  }
  const vote = async (): Promise<number[]> =>
    Promise.all((await community.ballots(proposal, 3)).map(async (ballot) => (await host.submit(ballot)).height))

  beforeAll(async () => {
    community = fixture().community
    proxy = await startNodeProxy(fixture().local.config.nodes[0] as string)
    host = await hostBehindProxy()
    await host.ready()
  })
  afterAll(async () => {
    await host.stop()
    await proxy.close()
  })
  beforeEach(async () => {
    proposal = await community.propose('Plant beans')
  })

  // Nothing is lost or doubled.
  afterEach(async () => {
    const texts = await chainTexts()
    await vi.waitFor(() => expect(host.texts()).toEqual(texts), patiently).finally(() => (proxy.intercept = undefined))
    const changes = texts.map((text) => JSON.parse(text).change).filter((change) => change.proposal === proposal)
    const kinds = ['proposal_opened', 'ballot_cast', 'ballot_cast', 'ballot_cast', 'proposal_decided']
    expect(changes.map(({ kind }) => kind)).toEqual(kinds)
    expect(host.community().view().proposal(proposal)).toMatchObject({
      tally: { yes: 3 },
      decision: { outcome: 'passed' },
    })
  })

  it('reads all history from current state, where old heights answer empty and others do now and then', async () => {
    await vote()
    const { height: pruned } = await community.chain.latest()
    let queries = 0
    proxy.intercept = ({ method, params }, forward) => {
      const isEmpty = method === 'abci_query' && (Number(params.height) <= pruned || ++queries === 1)
      return isEmpty ? { response: { code: 0, value: null, height: '0' } } : forward()
    }
    const newcomer = await hostBehindProxy()
    onTestFinished(newcomer.stop)
    await newcomer.ready()
    expect(newcomer.texts()).toEqual(await chainTexts())
  })

  it('needs no transaction index and no block results', async () => {
    const indexes = ['tx', 'tx_search', 'block_results', 'block_search']
    proxy.intercept = ({ method }, forward) => (indexes.includes(method) ? silence : forward())
    await vote()
    expect(proxy.calls.filter(({ method }) => indexes.includes(method))).toEqual([])
  })

  it('uses no websocket, and goes on from its cursor after connections have died silently', async () => {
    const { seq } = host.community().log.cursor
    let swallowed = 0
    proxy.intercept = () => (++swallowed % 2 === 0 ? hangUp : silence)
    await vi.waitFor(() => expect(swallowed).toBeGreaterThan(0), patiently)
    const messages = await community.ballots(proposal, 3)
    await community.sender.execute(community.address, { submit: { messages } })
    proxy.calls.length = 0
    proxy.intercept = undefined
    await vi.waitFor(() => expect(host.community().view().proposal(proposal)?.decision).toBeDefined(), patiently)
    const cursors = proxy.calls.flatMap((call) => smartQueryOf(call)?.message.log?.after ?? [])
    expect(Math.min(...cursors)).toBeGreaterThanOrEqual(seq)
    expect(proxy.upgrades).toEqual([])
  })

  it('never rewinds when one URL hides nodes at different heights', async () => {
    // The lagging node gives each question the answer that it first got.
    const first = new Map<string, { answer: Json; asked: number }>()
    const heights: number[] = []
    let stale = 0
    proxy.intercept = async (call, forward) => {
      heights.push(host.community().log.complete?.height ?? 0)
      const key = JSON.stringify(call)
      const earlier = first.get(key)
      if (earlier !== undefined && ++earlier.asked % 2 === 0 && call.method !== 'broadcast_tx_sync') {
        stale++
        return earlier.answer
      }
      const answer = await forward()
      if (earlier === undefined) first.set(key, { answer, asked: 1 })
      return answer
    }
    const { height } = await community.chain.latest()
    await host.context.watcher.reached(community.did, height + 2)
    await vote()
    expect(stale).toBeGreaterThan(0)
    expect(heights).toEqual(heights.toSorted((a, b) => a - b))
    const unseen = await fetch(
      `${host.url}/1.0/identifiers/${encodeURIComponent(community.did)}?versionId=${height + 1e6}`,
    )
    expect(await unseen.text()).not.toContain('PassedProposal')
  })

  it.each([
    ['hangs up', () => hangUp],
    ['answers with an error', () => Promise.reject(new Error('timed out waiting for tx to be included in a block'))],
  ])('pays once when a node takes a transaction and then %s', async (_, fail) => {
    proxy.intercept = async ({ method }, forward) => {
      const answer = await forward()
      return method === 'broadcast_tx_sync' ? fail() : answer
    }
    const before = await sentSoFar()
    for (const ballot of await community.ballots(proposal, 3)) await host.submit(ballot)
    expect(await sentSoFar()).toBe(before + 3)
  })

  it('takes parallel ballots, though one is bad and another program sends from the same account', async () => {
    const rival = await openSender(community.chain, fixture().local.mnemonics[1] as string)
    const bad = await community.sign(3, { vote: { proposal: 9999, choice: 'yes' } })
    const [refusal] = await Promise.all([
      host.submit(bad).catch((error: Error) => error.message),
      vote(),
      rival.transfer(community.sender.address, 1n),
      rival.transfer(community.sender.address, 2n),
    ])
    expect(refusal).toContain('9999')
  })

  it('applies every change of one block, in order', async () => {
    const after = await community.sign(4, { replace_key: { key: community.voters[4]?.key.publicKey } })
    const messages = [...(await community.ballots(proposal, 3)), after]
    await community.sender.execute(community.address, { submit: { messages } })
    const last = (await entriesOf(community.chain, community.address)).slice(-5)
    expect(new Set(last.map(({ height }) => height)).size).toBe(1)
  })
}
