// Two communities, each with its own chain and two hosts, seen through what their members' commands print.

import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { startEmbeddedChain } from '../../localnet/embedded/start.ts'
import type { LocalChain } from '../../localnet/local-chain.ts'
import { updateSettings } from '../../member-client/home/settings.ts'
import { readMessages, sendMessage } from '../../member-client/social/direct-messages.ts'
import { drained, eventually } from '../support/fediverse/publishing-fixture.ts'
import { startScriptedPeer } from '../support/fediverse/scripted-peer.ts'
import { startWorld, type World } from '../support/world.ts'

let garden: World
let orchard: World
let orchardHost: string
let chain: LocalChain

beforeAll(async () => {
  garden = await startWorld({ hosts: 2 })
  chain = await startEmbeddedChain({ blockMs: 200, chainId: 'orchard-1' })
  // The garden's command can read the other chain. No host can, and nobody in the orchard.
  updateSettings(garden.home, { chains: [garden.chain.config, chain.config] })
  const profile = { name: 'Orchard', handle: 'orchard', summary: '' }
  orchard = await startWorld({
    chain,
    hosts: 2,
    charter: { profile },
    founders: { sam: { enforcer: true }, tess: {} },
  })
  orchardHost = new URL(orchard.urls[0]).host
})
afterAll(async () => {
  await orchard?.stop()
  await chain?.stop()
  await garden?.stop()
})

const texts = (posts) => posts.map(({ content }) => content?.text)
const timeline = async (world: World) => (await world.json(['feed', '--following'])).items
const replies = async (world: World, id: string, host = 0) =>
  (await world.json(['thread', id, '--host', world.urls[host]])).replies

it('lets a member follow another community, read its posts and decisions, and answer there', async () => {
  await garden.json(['follow', `orchard@${orchardHost}`])
  await eventually(async () =>
    expect((await (await fetch(`${orchard.urls[0]}/c/orchard/followers`)).json()).totalItems).toBe(1),
  )
  const { id } = await orchard.json(['post', 'Prune in winter.', '--title', 'Pears <3'])
  await orchard.pass([], 'Buy a ladder')
  const seen = await eventually(async () => {
    const items = await timeline(garden)
    expect(items.map(({ content }) => content.title)).toContain('Proposal 1 passed: Buy a ladder')
    return items.find(({ content }) => content.title === 'Pears <3')
  })
  expect(seen.content).toMatchObject({ text: 'Prune in winter.', author: { handle: `sam.orchard@${orchardHost}` } })
  expect(texts((await garden.json(['feed'])).items)).toEqual([])

  await garden.json(['reply', seen.id, 'Which month?'])
  const [question] = await eventually(async () => {
    const found = await replies(orchard, id)
    expect(texts(found)).toEqual(['Which month?'])
    return found
  })
  await orchard.json(['reply', question.id, 'January.', '--as', 'tess'])
  await eventually(async () => expect(texts(await replies(garden, seen.id))).toEqual(['Which month?', 'January.']))
  for (const host of [...garden.hosts, ...orchard.hosts]) await drained(host)
  expect(texts(await replies(orchard, id))).toEqual(['Which month?', 'January.'])
})

it('lets a member start a thread there, tells them that it is held, and brings the answer home', async () => {
  const { id } = await garden.json([
    'post',
    `@orchard@${orchardHost} Who has quinces?`,
    '--title',
    'Quinces',
    '--as',
    'alice',
  ])
  await eventually(async () => expect(texts(await timeline(garden)).join()).toContain('once a moderator has let it in'))
  const { items } = await orchard.json(['held'])
  expect(items).toMatchObject([{ content: { title: 'Quinces' } }])
  expect((await orchard.fora(['held', '--as', 'tess'])).stderr).toContain('Only enforcers may list held threads')
  await eventually(async () => expect((await orchard.fora(['notifications'])).stdout).toContain('waits to be let in'))
  await orchard.json(['let-in', items[0].id])
  for (const host of orchard.hosts) {
    const community = host.context.communities.get(orchard.did)
    await eventually(() => expect(host.jobs.posts.read.feed(community).items[0].id).toBe(items[0].id))
  }
  await orchard.json(['reply', items[0].id, 'I do.'])
  await eventually(async () => expect(texts(await replies(garden, id))).toEqual(['I do.']))
})

it('carries an encrypted message by address or by DID, to every host of the recipient, and the answer back', async () => {
  await garden.json(['dm', `sam.orchard@${orchardHost}`, 'By address'])
  await garden.json(['dm', orchard.members.tess.did, 'By DID'])
  const inbox = async (world: World, ...flags: string[]) => (await world.json(['inbox', ...flags])).items
  const [first] = await eventually(async () => {
    const items = await inbox(orchard)
    expect(items).toMatchObject([{ text: 'By address', from: garden.members.alice.did }])
    return items
  })
  expect(first.handle).toMatch(/^alice\.garden@/)
  await eventually(async () => expect(await inbox(orchard, '--as', 'tess')).toMatchObject([{ text: 'By DID' }]))
  for (const { context, jobs } of orchard.hosts) {
    const stored = context.db.prepare('SELECT activity FROM guest_messages').pluck()
    await eventually(() => expect(stored.all()).toHaveLength(2))
    expect(stored.all().join()).not.toMatch(/By address|By DID/)
    expect(jobs.posts.read.feed(context.communities.get(orchard.did)).items).toHaveLength(2)
  }
  await eventually(async () =>
    expect((await orchard.fora(['notifications'])).stdout).toMatch(/alice\.garden@\S+ sent you a message/),
  )

  // As a page does it: it reads no chain, and its hosts do not know the other community's chain.
  const inBrowser = { community: await orchard.client(), identity: orchard.members.sam }
  expect((await readMessages(inBrowser)).items).toMatchObject([{ text: 'By address' }])
  await sendMessage(inBrowser, [first.handle], 'Got it')
  await eventually(async () =>
    expect((await inbox(garden)).map(({ text }) => text)).toEqual(['Got it', 'By DID', 'By address']),
  )
  await expect(sendMessage(inBrowser, [garden.members.carol.did], 'Hello')).rejects.toThrow('Use their address')
})

it('says why a message cannot go to an account that is no member of a community', async () => {
  const peer = await startScriptedPeer()
  const { stderr } = await garden.fora(['dm', peer.account('bob').id, 'Psst'])
  await peer.close()
  expect(stderr).toContain('is not a member of a Fora community, so nothing can be encrypted to them')
})

it('does the same for two communities on one host', async () => {
  const one = await startWorld({ chain, hosts: 0, seeds: 1 })
  const charter = { profile: { name: 'Pond', handle: 'pond', summary: '' }, seedHosts: [one.urls[0]] }
  const other = await startWorld({
    chain,
    hosts: 0,
    charter,
    founders: { finn: {} },
    parameters: { guestThreads: 'open' },
  })
  onTestFinished(async () => void (await Promise.all([one.stop(), other.stop()])))
  const host = await one.startHost(0, { communities: [one.did, other.did] })
  const at = new URL(one.urls[0]).host
  const { id } = await one.json(['post', `@pond@${at} Any frogs?`])
  const [thread] = await eventually(async () => {
    const { items } = await other.json(['feed'])
    expect(texts(items)).toEqual([`@pond@${at} Any frogs?`])
    return items
  })
  await other.json(['reply', thread.id, 'Many.'])
  await other.json(['like', thread.id])
  await eventually(async () =>
    expect(await one.json(['thread', id])).toMatchObject({
      first: { likes: 1 },
      replies: [{ content: { text: 'Many.' } }],
    }),
  )
  await one.json(['dm', `finn.pond@${at}`, 'Croak'])
  await eventually(async () => expect((await other.json(['inbox'])).items).toMatchObject([{ text: 'Croak' }]))
  await eventually(() => expect(host.context.db.prepare('SELECT 1 FROM deliveries').all()).toEqual([]))
  expect([(await one.json(['feed'])).items.length, (await other.json(['thread', thread.id])).first.likes]).toEqual([
    1, 1,
  ])
})
