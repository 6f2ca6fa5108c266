// The whole of Fora in one story, told on every kind of chain.
import { expect, onTestFinished } from 'vitest'
import type { LocalChain } from '../localnet/local-chain.ts'
import { startFedifyPeer } from './support/fediverse/fedify-peer.ts'
import type { Json } from './support/loopback.ts'
import { ForaProcess } from './support/run-fora.ts'
import { startWorld } from './support/world.ts'

/** Whether an activity is the Group's announcement, in Lemmy's shape, of a proposal's decision. */
const announces = (proposal: number) => (json: Json) =>
  json.type === 'Announce' && json.object.object?.proposal === proposal && json.object.object.outcome !== undefined

export async function playMainJob(chain: 'embedded' | 'wasmd' | LocalChain) {
  const world = await startWorld({ chain, hosts: 0, seeds: 2 })
  onTestFinished(world.stop)
  const follower = await startFedifyPeer()
  onTestFinished(follower.close)
  const elsewhere = { env: { TZ: 'Pacific/Kiritimati', LC_ALL: 'tr_TR.UTF-8' } }
  let [first, second] = await Promise.all([world.spawnHost(0, {}, elsewhere), world.startHost(1)])
  const group = `${first.url}/c/garden`
  await follower.follow(group)

  const pass = async (title: string, ...flags: string[]) => {
    const { proposal } = await world.json(['propose', '--title', title, '--add-rule', title, ...flags])
    await world.json(['vote', `${proposal}`, 'yes', '--as', 'alice', ...flags])
    const { height, outcome } = await world.json(['vote', `${proposal}`, 'yes', '--as', 'bob', ...flags])
    expect(outcome).toBe('passed')
    return { proposal, height }
  }

  // A proposal passes by vote, and an independent server verifies and receives it, in both shapes.
  const { proposal, height } = await pass('İstanbul ½ "quoted" <b>\u2028😀')
  const note = (await follower.waitFor(announces(proposal))).json.object.object
  await follower.waitFor((json) => json.type === 'Announce' && json.object === note.id)
  expect(note.content).toContain(`2 yes, 0 no, 0 abstaining, of 3 in all. Decided at height ${height}.`)
  expect(note.content).toContain(`href="${first.url}/1.0/identifiers/${world.did}?versionId=${height}"`)
  expect(String((await follower.lookUp(note.id)).attributionId)).toBe(`${group}/governance`)

  // At every height, both hosts and the command with no host give the same bytes.
  const founded = world.community.view().summary.founded.height
  const heights = Array.from({ length: height - founded + 1 }, (_, index) => founded + index)
  const documentsOf = async (host: string) => {
    const documents: string[] = []
    for (const at of heights)
      documents.push(await (await fetch(`${host}/1.0/identifiers/${world.did}?versionId=${at}`)).text())
    return documents
  }
  const documents = await documentsOf(first.url)
  expect(documents.slice(-2).map((text) => JSON.parse(text).rules.length)).toEqual([1, 2])
  expect(await documentsOf(second.url)).toEqual(documents)
  const alone = { FORA_HOME: `${world.dir}/no-home` }
  const resolving = (at: number) => ['resolve', world.did, '--rpc', world.rpc, '--height', `${at}`]
  for (const [index, at] of heights.entries()) {
    expect((await world.fora(resolving(at), { env: alone })).stdout).toBe(documents[index])
  }
  const abroad = new ForaProcess(resolving(height), {
    env: { ...alone, TZ: 'America/St_Johns', LC_ALL: 'ar_EG.UTF-8' },
  })
  expect((await abroad.result()).stdout).toBe(documents.at(-1))

  // A host killed between the deciding vote and the delivery delivers after its restart, under the same id.
  const cutOff = new Promise<string>((resolve) => {
    follower.gate.before = async (json) => {
      if (!announces(proposal + 1)(json)) return
      await first.stop('SIGKILL')
      resolve(json.id)
      throw new Error('The sender died before this server had taken it.')
    }
  })
  await pass('Second', '--host', second.url)
  const id = await cutOff
  follower.gate.before = undefined
  await pass('Third, while the host is down', '--rpc', world.rpc)
  expect(follower.received.filter(({ json }) => json.id === id)).toEqual([])
  first = await world.spawnHost(0)
  await follower.waitFor(announces(proposal + 2))
  const decisions = () => follower.received.map(({ json }) => json).filter((json) => json.object?.object?.outcome)
  expect(decisions().map((json) => json.object.object.proposal - proposal)).toEqual([0, 1, 2])
  expect(decisions()[1].id).toBe(id)
  expect(await documentsOf(first.url)).toEqual(documents)

  // A host with an empty database reaches the same documents, and does not deliver old decisions as news.
  const late = await world.startHost(2)
  expect(await documentsOf(late.url)).toEqual(documents)
  await follower.follow(`${late.url}/c/garden`)
  const fourth = await pass('Fourth')
  const fromLate = (json: Json) => json.actor.startsWith(late.url)
  await follower.waitFor((json) => fromLate(json) && announces(fourth.proposal)(json))
  expect(
    decisions()
      .filter(fromLate)
      .map((json) => json.object.object.proposal),
  ).toEqual([fourth.proposal])

  // The chain holds each proposal and ballot once.
  await world.community.refresh()
  const count = (kind: string) => world.community.entries.filter(({ change }) => change.kind === kind).length
  expect([count('proposal_opened'), count('ballot_cast')]).toEqual([4, 8])
}
