import * as as from '@fedify/vocab'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { type FederatedHost, startFederatedHost } from '../../test/support/federated-host.ts'
import { type FedifyPeer, startFedifyPeer } from '../../test/support/fedify-peer.ts'
import { expectSoundJsonLd } from '../../test/support/json-ld.ts'
import { ScriptedCommunity } from '../../test/support/scripted-community.ts'

const script = new ScriptedCommunity()
const ada = script.member('ada')
const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 20_000, interval: 20 })
let first: FederatedHost
let second: FederatedHost

beforeAll(async () => {
  first = await startFederatedHost(script)
  second = await startFederatedHost(script, { peers: [first.origin] })
})
afterAll(() => Promise.all([first.stop(), second.stop()]))

describe.each([
  { scheme: 'cavage', signedFetch: true },
  { scheme: 'rfc9421', proofs: true },
] as const)('a Fedify server that signs with $scheme', (options) => {
  let peer: FedifyPeer
  beforeAll(async () => {
    peer = await startFedifyPeer(options)
  })
  afterAll(() => peer.close())

  it('follows, receives, replies, edits, deletes and unfollows, and both hosts show it', async () => {
    const { group } = first.community.urls
    await peer.follow(group)

    const post = await ada.post(`Leeks, by ${options.scheme}`, { title: 'Sowing' }, { published: Date.now() })
    await second.send(post)
    const url = first.community.urls.post(post.id)
    const { activity } = await peer.waitFor((json) => json.type === 'Announce' && json.object.object?.id === url)
    const note = await ((await activity.getObject()) as as.Create).getObject()
    expect(note).toBeInstanceOf(as.Note)
    expect(String(note?.content)).toContain(`Leeks, by ${options.scheme}`)
    await peer.waitFor((json) => json.type === 'Announce' && json.object === url)
    expect(await peer.lookUp(String(note?.attributionId))).toBeInstanceOf(as.Person)

    const shown = (texts: string[]) =>
      eventually(() => {
        for (const { posts, community } of [first, second]) {
          expect(posts.read.thread(community, post.id).items.map(({ content }) => content?.text)).toEqual(texts)
        }
      })
    const reply = await peer.post(group, 'Which kind?', url)
    await shown(['Which kind?'])
    await peer.waitFor((json) => json.type === 'Announce' && json.object === reply)
    await peer.edit(group, reply, 'Which variety?')
    await shown(['Which variety?'])
    await peer.delete(group, reply)
    await shown([])
    await peer.waitFor((json) => json.type === 'Remove' && json.object === reply)

    await peer.unfollow(group)
    expect(await first.ask('/c/garden/followers')).toMatchObject({ totalItems: 0 })
    const ours = peer.knocks.filter(({ scheme }) => scheme === options.scheme)
    expect(ours.filter(({ status }) => status !== 202)).toEqual([])
    // A guest's activity is passed on unchanged, with whatever contexts it cites.
    for (const { json } of ours) if (json.object['@context'] === undefined) await expectSoundJsonLd(json)
  })
})
