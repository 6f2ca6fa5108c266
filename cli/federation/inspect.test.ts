import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { addProof } from '../../protocol/objects/proof.ts'
import { type ScriptedPeer, startScriptedPeer } from '../../test/support/fediverse/scripted-peer.ts'
import { keyOf } from '../../test/support/hosts/scripted-community.ts'
import { startWorld, type World } from '../../test/support/world.ts'

const streams = 'https://www.w3.org/ns/activitystreams'
const signer = keyOf('inspected')
let world: World
let peer: ScriptedPeer
let author: string
let files = 0

beforeAll(async () => {
  ;[world, peer] = await Promise.all([startWorld(), startScriptedPeer()])
  author = `${peer.origin}/users/bob`
  const key = { id: `${author}#key`, type: 'Multikey', controller: author, publicKeyMultibase: signer.publicKey }
  peer.account('bob', { assertionMethod: [key] })
})
afterAll(() => Promise.all([world.stop(), peer.close()]))

function fileOf(document: object | string): string {
  const name = `document-${++files}.json`
  writeFileSync(join(world.dir, name), typeof document === 'string' ? document : JSON.stringify(document))
  return name
}

const inspect = (subject: string, env = {}) => world.json(['inspect', subject], { env })
const signedLike = (actor = author) =>
  addProof(
    { '@context': streams, id: peer.newId(), type: 'Like', actor },
    { verificationMethod: `${author}#key` },
    signer,
  )

describe('a file', () => {
  it('is shown with its id in normal form, its capabilities and its undefined terms', async () => {
    const file = fileOf({
      '@context': [streams, 'https://contexts.example/v1'],
      id: 'HTTPS://Social.Example:443/a/../%7Ebob?b=1&a=2',
      type: 'Application',
      implements: ['urn:ietf:rfc:9421'],
      colour: 'red',
    })
    expect((await world.fora(['inspect', file])).stdout).toMatchInlineSnapshot(`
      "Id                https://social.example/~bob?b=1&a=2
      Type              Application
      Capabilities      https://datatracker.ietf.org/doc/html/rfc9421
      Unknown contexts  https://contexts.example/v1
      Undefined terms   colour, implements
      Conflicts         none
      Proof             none
      "
    `)
  })

  it('has each @protected conflict named by term and context', async () => {
    const did = 'https://www.w3.org/ns/did/v1'
    const found = await inspect(fileOf({ '@context': [did, { service: 'x:a', controller: 'x:b' }], id: 'did:x:1' }))
    const where = { protectedBy: did, redefinedBy: 'the inline context at position 2' }
    expect(found.conflicts).toEqual([
      { term: 'service', ...where },
      { term: 'controller', ...where },
    ])
  })

  it('causes no request until that is asked for', async () => {
    const file = fileOf(await signedLike())
    expect((await inspect(file)).proofs).toMatchObject([{ holds: null, reason: expect.stringContaining('--fetch') }])
    const guarded = await world.json(['inspect', file, '--fetch'])
    expect(guarded.proofs).toMatchObject([{ holds: null, reason: expect.stringContaining('private address') }])
    expect(peer.fetched).toEqual([])
    expect((await inspect(file, { FORA_ALLOW_HOSTS: peer.host })).proofs).toMatchObject([{ holds: true }])
  })

  it.skipIf(!process.env.FORA_VECTORS)('such as the eddsa-jcs-2022 vector has a proof that holds', async () => {
    const found = await inspect(`${process.env.FORA_VECTORS}/eddsa-jcs-2022/signedJCS.json`)
    expect(found.proofs).toMatchObject([{ holds: true }])
  })
})

describe('an address', () => {
  it('tells a good proof from a broken one, and from one by somebody else', async () => {
    const proofOf = async (document) => (await inspect(peer.serve(document).id)).proofs
    expect(await proofOf(await signedLike())).toEqual([{ on: expect.any(String), key: `${author}#key`, holds: true }])
    expect(await proofOf({ ...(await signedLike()), type: 'Flag' })).toMatchObject([{ holds: false }])
    const borrowed = await proofOf(await signedLike(`${peer.origin}/users/eve`))
    expect(borrowed).toMatchObject([{ holds: false, reason: expect.stringContaining('proves nothing') }])
  })

  it('says why a host would refuse what it serves', async () => {
    const url = peer.newId()
    peer.served.set(url, () => Response.json({ id: 'https://social.example/1', type: 'Note' }))
    expect((await inspect(url)).problems).toEqual([
      expect.stringContaining('application/json'),
      expect.stringContaining('not its origin'),
    ])
  })

  it('has its fragment resolved', async () => {
    expect((await inspect(`${author}#/publicKey/owner`)).fragment).toBe(author)
    expect((await inspect(`${author}#likes/1`)).fragment).toBeNull()
  })

  it("of a member's post leads to the proof on the signed original", async () => {
    const { id } = await world.json(['post', 'Leeks', '--host', world.urls[0]])
    const url = `${world.urls[0]}/c/garden/posts/${id}`
    const key = expect.stringContaining(world.members.alice.did)
    const proofs = [{ on: `${url}/original`, key, holds: true }]
    expect(await inspect(url)).toMatchObject({ id: url, undefinedTerms: [], conflicts: [], problems: [], proofs })
  })
})

it('finds an actor by its handle', async () => {
  const found = await inspect(`!garden@${new URL(world.urls[0]).host}`)
  expect(found).not.toHaveProperty('actor')
  expect(found).toMatchObject({
    id: `${world.urls[0]}/c/garden`,
    type: 'Group',
    capabilities: expect.arrayContaining(['https://datatracker.ietf.org/doc/html/rfc9421']),
  })
})

const answering = (response: () => Response) => {
  const url = peer.newId()
  peer.served.set(url, response)
  return url
}

it.each([
  ['no file', 2, /no file "missing.json"/, () => 'missing.json'],
  ['a folder', 1, /is a folder/, () => '.'],
  ['broken JSON', 1, /document-\d+.json: .*not JSON/, () => fileOf('{"type":')],
  ['a page', 1, /served as "text\/plain/, () => answering(() => new Response('<html>'))],
  ['a missing account', 1, /has no ActivityPub account "acct:nobody@/, () => `nobody@${peer.host}`],
  ['a missing object', 1, /status 404/, () => peer.newId()],
  ['a server that wants a signature', 1, /saved copy/, () => answering(() => new Response('', { status: 401 }))],
])('names the cause for %s', async (_, status, message, subject) => {
  const ran = await world.fora(['inspect', subject()])
  expect(ran).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) })
})
