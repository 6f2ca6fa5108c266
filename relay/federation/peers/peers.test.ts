import { createPublicKey } from 'node:crypto'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { startFedifyPeer } from '../../../test/support/fediverse/fedify-peer.ts'
import { newRsaKey, type ScriptedPeer, startScriptedPeer } from '../../../test/support/fediverse/scripted-peer.ts'
import { openDatabase } from '../../database/open.ts'
import { Network } from '../../network/network.ts'
import { publicKeyOf } from './known-actors.ts'
import { Peers } from './peers.ts'

const network = new Network({ allowHosts: ['127.0.0.1'], resolve: async () => [] })
let server: ScriptedPeer
let home: ScriptedPeer
let us: ReturnType<ScriptedPeer['account']>
let shift = 0

const newPeers = (db = openDatabase(':memory:')) =>
  new Peers({ db, network, now: () => Date.now() + shift }, () => us.key)
const is =
  ({ privateKey }) =>
  async (key) =>
    publicKeyOf(key)?.equals(createPublicKey(privateKey)) === true
const fetchesOf = (id: string) => server.fetched.filter((url) => url === id).length

beforeAll(async () => {
  ;[server, home] = await Promise.all([startScriptedPeer(), startScriptedPeer()])
  us = home.account('host', { '@context': ['https://www.w3.org/ns/activitystreams', 'https://w3id.org/security/v1'] })
})

afterAll(async () => {
  await network.close()
  await Promise.all([server.close(), home.close()])
})

describe('keys', () => {
  it('are fetched once, however many ask, and outlive a restart', async () => {
    const db = openDatabase(':memory:')
    const [peers, ann] = [newPeers(db), server.account('ann')]
    await Promise.all([1, 2, 3].map(() => peers.signer(ann.key.id, is(ann.key))))
    expect((await newPeers(db).signer(ann.key.id, is(ann.key)))?.id).toBe(ann.id)
    expect(fetchesOf(ann.id)).toBe(1)
  })

  it('follow a rotation, and the old key stops working', async () => {
    const [peers, before] = [newPeers(), server.account('bo')]
    await peers.actor(before.id)
    const after = server.account('bo', {}, newRsaKey())
    expect(await peers.signer(after.key.id, is(after.key))).toBeDefined()
    expect(await peers.signer(before.key.id, is(before.key))).toBeUndefined()
  })

  it('are not fetched again for every bad signature', async () => {
    const [peers, cy] = [newPeers(), server.account('cy')]
    for (let tries = 0; tries < 30; tries++) expect(await peers.signer(cy.key.id, async () => false)).toBeUndefined()
    expect(fetchesOf(cy.id)).toBeLessThan(10)
  })

  it("are found through GoToSocial's stub, or a document of their own", async () => {
    const { id, key, document } = server.account('di')
    const publicKey = { ...document.publicKey, id: `${id}/main-key` }
    server.serve({ ...document, publicKey })
    server.served.set(publicKey.id, { id, type: 'Person', publicKey })
    expect((await newPeers().signer(publicKey.id, is(key)))?.inbox).toBe(`${id}/inbox`)

    server.serve({ ...document, publicKey: publicKey.id })
    server.serve(publicKey)
    expect((await newPeers().signer(publicKey.id, is(key)))?.id).toBe(id)
  })

  it('count only if their owner lists them', async () => {
    const { key, document } = server.account('ed')
    const stray = server.serve({ ...document.publicKey, id: server.newId() })
    expect(await newPeers().signer(stray.id, is(key))).toBeUndefined()
    const foreign = server.serve({ ...stray, id: server.newId(), owner: us.id })
    await expect(newPeers().signer(foreign.id, is(key))).rejects.toMatchObject({ code: 'wrong_origin' })
  })

  it('are refreshed after a day, and kept while the server is down', async () => {
    const [peers, { id }] = [newPeers(), server.account('flo')]
    await peers.actor(id)
    server.account('flo', { name: 'Flo' })
    shift = 25 * 3_600_000
    expect((await peers.actor(id)).name).toBe('Flo')
    server.served.set(id, () => new Response(null, { status: 502 }))
    shift *= 2
    expect((await peers.actor(id)).name).toBe('Flo')
    shift = 0
  })
})

describe('a fetched object', () => {
  it('must come from its origin, as ActivityStreams', async () => {
    const [forged, moved, upload] = [server.newId(), server.newId(), server.newId()]
    server.served.set(forged, { id: home.newId() })
    const there = home.newId()
    home.served.set(there, { id: moved })
    server.served.set(moved, () => Response.redirect(there))
    server.served.set(upload, () => Response.json({ id: upload }))
    await expect(newPeers().fetch(forged)).rejects.toMatchObject({ code: 'wrong_origin' })
    await expect(newPeers().fetch(moved)).rejects.toMatchObject({ code: 'wrong_origin' })
    await expect(newPeers().fetch(upload)).rejects.toMatchObject({ code: 'wrong_content_type' })
  })
})

describe('the signature scheme', () => {
  const follow = (object: string) =>
    JSON.stringify({
      '@context': 'https://www.w3.org/ns/activitystreams',
      id: home.newId(),
      type: 'Like',
      actor: us.id,
      object,
    })

  it.each([
    ['cavage', ['cavage 202', 'cavage 202']],
    ['rfc9421', ['cavage 401', 'rfc9421 202', 'rfc9421 202']],
  ] as const)('is found by trying and then remembered: a Fedify server that takes %s', async (scheme, knocks) => {
    const [peer, db] = [await startFedifyPeer({ scheme, signedFetch: true }), openDatabase(':memory:')]
    const { inbox } = await newPeers(db).lookUp(`@${peer.handle}`)
    for (const peers of [newPeers(db), newPeers(db)]) await peers.post(inbox, follow(peer.actor), us.key)
    expect(peer.knocks.map(({ scheme, status }) => `${scheme} ${status}`)).toEqual(knocks)
    expect(peer.received).toHaveLength(2)
    await peer.close()
  })

  it.each(['embedded', 'linked'])('is taken from an %s FEP-844e list', async (form) => {
    const generator = server.serve({ type: 'Application', implements: [{ href: 'urn:ietf:rfc:9421' }] })
    const peers = newPeers()
    const { inbox } = await peers.actor(
      server.account('gil', { generator: form === 'linked' ? generator.id : generator }).id,
    )
    const schemes = []
    server.served.set(inbox, (request) => new Response(String(schemes.push(request.headers.has('signature-input')))))
    await peers.post(inbox, '{}', us.key)
    expect(schemes).toEqual([true])
  })

  it.each([
    [401, 400, 401],
    [401, 503, 503],
    [403, 500, 403],
  ])('is tried both ways, and after %i and then %i the answer that counts is %i', async (first, second, counts) => {
    const [inbox, statuses] = [server.newId(), [first, second]]
    server.served.set(inbox, () => new Response(null, { status: statuses.shift() }))
    expect([(await newPeers().post(inbox, '{}', us.key)).status, statuses]).toEqual([counts, []])
  })

  it('is not blamed for a refusal by a server that has taken it before', async () => {
    const [peers, inbox, statuses] = [newPeers(), server.newId(), [202, 400, 202]]
    server.served.set(inbox, () => new Response(null, { status: statuses.shift() }))
    await peers.post(inbox, '{}', us.key)
    expect((await peers.post(inbox, '{}', us.key)).status).toBe(400)
    expect(statuses).toEqual([202])
  })
})
