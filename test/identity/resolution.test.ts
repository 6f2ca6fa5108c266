import { Resolver } from 'did-resolver'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { getResolver } from '../../library/index.ts'
import { updateIdentity } from '../../member-client/identity-changes.ts'
import { recoveryKey } from '../../member-client/recovery.ts'
import { formatInstant } from '../../protocol/time.ts'
import { keyOf } from '../support/chain/sandbox-registry.ts'
import { expectSoundJsonLd } from '../support/fediverse/json-ld.ts'
import { serveOnLoopback } from '../support/loopback.ts'
import { startWorld, type World } from '../support/world.ts'

let world: World
let first: { height: number; time: number }
let second: { height: number; time: number }

beforeAll(async () => {
  world = await startWorld()
  first = (await world.pass([{ set_rules: { rules: ['One.'] } }])).decision
  world.chain.advanceTime(60)
  second = (await world.pass([{ set_rules: { rules: ['Two.'] } }])).decision
  world.chain.advanceTime(60)
  await world.settled()
})
afterAll(() => world.stop())

const whole = 'application/did-resolution'
const get = (path: string, accept = '*/*', headers = {}, host = world.urls[0]) =>
  fetch(`${host}/1.0/identifiers/${path}`, { headers: { accept, ...headers }, redirect: 'manual' })

async function failure(path: string, accept?: string, host?: string) {
  const response = await get(path, accept, {}, host)
  const { didDocument, didResolutionMetadata } = await response.json()
  expect(didDocument).toBeNull()
  const { type, title } = didResolutionMetadata.error
  return `${response.status} ${type.replace('https://www.w3.org/ns/did#', '')} ${title}`
}

describe('the HTTP binding', () => {
  it.each([
    ['*/*', 'application/did', false],
    ['application/did', 'application/did', false],
    ['application/did+ld+json', 'application/did+ld+json', false],
    ['text/html,application/xhtml+xml,*/*;q=0.8', 'application/json', false],
    [whole, whole, true],
    ['application/did;q=0.5, application/did-resolution', whole, true],
    [
      'application/ld+json;profile="https://w3id.org/did-resolution"',
      'application/ld+json;profile="https://w3id.org/did-resolution"',
      true,
    ],
  ])('answers Accept: %s', async (accept, type, isWhole) => {
    const response = await get(world.did, accept)
    expect(response.headers.get('content-type')).toBe(type)
    const body = await response.json()
    expect((isWhole ? body.didDocument : body).id).toBe(world.did)
  })

  it('gives a dereferencing result to whoever asks for one: for a bare DID, a part and a failure alike', async () => {
    const type = 'application/did-url-dereferencing'
    const ask = async (path: string, accept = type) => {
      const response = await get(path, accept)
      expect(response.headers.get('content-type')).toBe(type)
      return response.json()
    }
    for (const path of [world.did, `${world.did}?versionId=${first.height}`, `did:key:${keyOf('k').publicKey}`]) {
      const { didDocument, didDocumentMetadata } = await (await get(path, whole)).json()
      expect(await ask(path)).toEqual({
        content: didDocument,
        contentMetadata: didDocumentMetadata,
        dereferencingMetadata: expect.objectContaining({ contentType: 'application/did' }),
      })
    }
    for (const accept of [type, whole])
      expect((await ask(`${world.did}%23host-1`, accept)).content.id).toMatch(/#host-1$/)
    for (const [path, title] of [
      ['nonsense', 'invalid_did'],
      [`${world.did}%23none`, 'unknown_fragment'],
    ]) {
      const error = expect.objectContaining({ title })
      expect(await ask(path)).toEqual({ content: null, contentMetadata: {}, dereferencingMetadata: { error } })
    }
  })

  it('gives each version with its metadata, by height or time, encoded or not', async () => {
    const time = formatInstant(first.time + 30)
    for (const path of [
      `${world.did}?versionId=${first.height}`,
      `${world.did}?versionId=${second.height - 1}`,
      `${encodeURIComponent(world.did)}?versionTime=${time}`,
      `${world.did}?versionTime=${time.replace('Z', '+00:00')}`,
      encodeURIComponent(`${world.did}?versionId=${first.height}`),
    ]) {
      const { didDocument, didDocumentMetadata, didResolutionMetadata } = await (await get(path, whole)).json()
      expect(didDocument.rules).toEqual(['One.'])
      expect(didResolutionMetadata.trust).toBe('trusted-node')
      expect(didDocumentMetadata).toEqual({
        created: formatInstant(world.community.view().summary.founded.time),
        updated: formatInstant(first.time),
        versionId: `${first.height}`,
        nextVersionId: `${second.height}`,
        nextUpdate: formatInstant(second.time),
      })
    }
  })

  it('answers 304 for the version that the caller has, and only for that', async () => {
    const etag = (await get(world.did)).headers.get('etag')
    expect((await get(world.did, '*/*', { 'if-none-match': etag })).status).toBe(304)
    expect((await get(`${world.did}?versionId=${first.height}`, '*/*', { 'if-none-match': etag })).status).toBe(200)
  })

  it.each([
    ['?versionId=123junk', '400 INVALID_OPTIONS invalid_height'],
    ['?versionId=', '400 INVALID_OPTIONS invalid_height'],
    ['?versionId=-1', '400 INVALID_OPTIONS invalid_height'],
    ['?versionId=1e1', '400 INVALID_OPTIONS invalid_height'],
    ['?versionId=9&versionId=9', '400 INVALID_OPTIONS invalid_options'],
    ['%3FversionId=9?versionId=9', '400 INVALID_DID invalid_did'],
    ['?versionID=9', '400 INVALID_OPTIONS invalid_options'],
    ['?versionId=9&versionTime=2026-01-01T00:00:00Z', '400 INVALID_OPTIONS invalid_options'],
    ['?versionTime=2026-02-30T00:00:00Z', '400 INVALID_OPTIONS invalid_time'],
    ['?versionTime=2026-01-01T00:00:00', '400 INVALID_OPTIONS invalid_time'],
    ['?versionId=999999999', '404 NOT_FOUND future_height'],
    ['?versionTime=2999-01-01T00:00:00Z', '404 NOT_FOUND future_time'],
    ['?versionId=1', '404 NOT_FOUND before_founding'],
    ['?versionTime=1960-01-01T00:00:00Z', '404 NOT_FOUND before_founding'],
    ['/path', '400 INVALID_DID_URL invalid_did_url'],
    ['x', '400 INVALID_DID invalid_did'],
    ['%23nothing', '404 NOT_FOUND unknown_fragment'],
    ['?service=host-1&relativeRef=//other.example/', '400 INVALID_DID_URL invalid_did_url'],
  ])('never takes %s for some other version', async (rest, expected) => {
    expect(await failure(world.did + rest)).toBe(expected)
  })

  it('names every other failure', async () => {
    expect(await failure('nonsense')).toBe('400 INVALID_DID invalid_did')
    expect(await failure('did%3A%E0')).toBe('400 INVALID_DID invalid_did')
    expect(await failure('did:key:z6Mk')).toBe('400 INVALID_DID invalid_did')
    expect(await failure('did:example:1')).toBe('501 METHOD_NOT_SUPPORTED unknown_method')
    expect(await failure('did:constructor:1')).toBe('501 METHOD_NOT_SUPPORTED unknown_method')
    expect(await failure(world.did, 'image/png')).toBe('406 REPRESENTATION_NOT_SUPPORTED not_acceptable')
    expect(await failure(`${world.founding.registry}:0000`)).toBe('404 NOT_FOUND unknown_did')
    expect(await failure(`did:fora:fora-local:${world.founding.sender.address}`)).toBe('404 NOT_FOUND unknown_did')
    expect(await failure(world.did.replace('fora-local', 'other-1'))).toBe('501 METHOD_NOT_SUPPORTED unknown_chain')
  })

  it('dereferences fragments and services', async () => {
    const { did, device } = world.members.alice
    const id = `${did}#${device.publicKey}`
    expect(await (await get(encodeURIComponent(id))).json()).toMatchObject({ id, publicKeyMultibase: device.publicKey })
    const redirect = await get(`${world.did}?service=host-1&relativeRef=${encodeURIComponent('/c/garden?a=1')}`)
    expect([redirect.status, redirect.headers.get('location')]).toEqual([303, `${world.urls[0]}/c/garden?a=1`])
    expect(await (await get(`${world.did}?service=host-1`, whole)).json()).toMatchObject({
      content: `${world.urls[0]}/`,
    })
  })

  it('answers 410 for a deactivated DID, whose history still resolves', async () => {
    const { did, secrets } = await world.createMember('leaver')
    const { height } = await updateIdentity(world.founding.access, did, recoveryKey(secrets.phrase), {
      change: () => undefined,
    })
    expect((await get(`${did}?versionId=${height}`)).status).toBe(410)
    expect((await (await get(did, whole)).json()).didDocumentMetadata.deactivated).toBe(true)
    expect((await (await get(`${did}?versionId=${height - 1}`)).json()).authentication).toHaveLength(1)
  })

  it('never says "not found" while no node answers, and serves what it holds', async () => {
    const host = await world.startHost(1)
    await get(world.members.alice.did, '*/*', {}, host.url)
    await host.stop()
    const closed = await serveOnLoopback(() => new Response())
    await closed.close()
    const { url } = await world.startHost(1, { chains: [{ ...world.chain.config, nodes: [closed.origin] }] })
    for (const path of [`${world.did}?versionId=999999999`, `${world.founding.registry}:0000`]) {
      expect(await failure(path, '*/*', url)).toMatch(/^500 INTERNAL_ERROR/)
    }
    expect((await get(`${world.did}?versionId=${first.height}`, '*/*', {}, url)).status).toBe(200)
    const { didResolutionMetadata } = await new Resolver(getResolver({ rpc: closed.origin })).resolve(world.did)
    expect(didResolutionMetadata.error).toBe('internalError')
    const { status, stderr } = await world.fora(['resolve', world.did, '--rpc', closed.origin])
    expect([status, stderr]).toEqual([1, expect.stringContaining(closed.host)])
  })
})

it('drives did-resolver with nothing but the URL of a node', async () => {
  const resolver = new Resolver(getResolver({ rpc: world.rpc }))
  const rules = async (url: string, options?: object) => (await resolver.resolve(url, options)).didDocument.rules
  expect(await rules(`${world.did}?versionId=${first.height}`)).toEqual(['One.'])
  expect(await rules(world.did, { versionId: first.height })).toEqual(['One.'])
  expect(await rules(world.did)).toEqual(['Two.'])
  const error = async (url: string) => (await resolver.resolve(url)).didResolutionMetadata.error
  expect(await error(`${world.did}?versionId=7junk`)).toBe('invalidOptions')
  expect(await error(`${world.founding.registry}:0000`)).toBe('notFound')
  expect(await error(`did:fora:fora-local:${world.founding.sender.address}`)).toBe('notFound')
  expect(await error(world.founding.registry)).toBe('notFound')
  const { didDocument } = await resolver.resolve(world.members.bob.did)
  expect(didDocument).toEqual(await (await get(world.members.bob.did)).json())
  await world.pass([{ set_rules: { rules: ['Three.'] } }])
  expect(await rules(world.did)).toEqual(['Three.'])
})

it.each(['ed25519', 'secp256k1'] as const)('resolves a did:key of %s', async (type) => {
  const { publicKey } = keyOf('anyone', type)
  const document = await (await get(`did:key:${publicKey}`)).json()
  await expectSoundJsonLd(document)
  expect(document.authentication).toEqual([`did:key:${publicKey}#${publicKey}`])
  expect(document.keyAgreement?.length).toBe(type === 'ed25519' ? 1 : undefined)
})

it('resolves a did:web, and says why one that is slow, huge, foreign or private fails', async () => {
  const didOf = (folder: string) => `did:web:127.0.0.1%3A${site.port}:${folder}`
  const answers = {
    good: () => Response.json({ id: didOf('good') }),
    foreign: () => Response.json({ id: didOf('good') }),
    huge: () => Response.json({ id: didOf('huge'), padding: 'x'.repeat(100_000) }),
    page: () => new Response('<html>'),
    gone: () => new Response(null, { status: 404 }),
    slow: (request: Request) =>
      new Promise((resolve) => request.signal.addEventListener('abort', () => resolve(new Response()))),
  }
  const site = await serveOnLoopback((request) => answers[new URL(request.url).pathname.split('/')[1]](request))
  try {
    expect(await (await get(didOf('good'))).json()).toEqual({ id: didOf('good') })
    expect(await failure(didOf('foreign'))).toBe('500 INVALID_DID_DOCUMENT invalid_document')
    expect(await failure(didOf('page'))).toBe('500 INVALID_DID_DOCUMENT invalid_document')
    expect(await failure(didOf('huge'))).toBe('500 INVALID_DID_DOCUMENT answer_too_large')
    expect(await failure(didOf('gone'))).toBe('404 NOT_FOUND unknown_did')
    expect(await failure(didOf('slow'))).toBe('500 INTERNAL_ERROR unreachable')
    expect(await failure(didOf('..'))).toBe('400 INVALID_DID invalid_did')
    expect(await failure(`${didOf('good')}?versionId=3`)).toBe('400 INVALID_OPTIONS invalid_options')
    const { status, stderr } = await world.fora(['resolve', didOf('good')])
    expect([status, stderr]).toEqual([1, expect.stringContaining('is a private address')])
  } finally {
    await site.close()
  }
})

it("lists a contentType in the driver's metadata only if a representation was asked for", async () => {
  const resolver = new Resolver(getResolver({ rpc: world.rpc }))
  const { didResolutionMetadata: plain } = await resolver.resolve(world.did)
  expect(JSON.parse(JSON.stringify(plain))).toEqual({
    trust: 'trusted-node',
    blockHeight: expect.any(Number),
    blockTime: expect.stringMatching(/^20.*Z$/),
  })
  expect(plain.contentType).toBe('application/did')
  const { didResolutionMetadata: asked } = await resolver.resolve(world.did, { accept: 'application/did' })
  expect(Object.keys(asked)).toContain('contentType')
})

it.each([undefined, {}, { rpc: 26657 }, { rpc: [] }, { rpc: 'http://127.0.0.1:1', checkpoint: '7' }, { chains: [{}] }])(
  "names the driver's options as the cause if they are %j",
  async (options) => {
    const { didResolutionMetadata } = await new Resolver(getResolver(options)).resolve(world.did)
    expect(didResolutionMetadata.code).toBe('invalid_chain')
  },
)
