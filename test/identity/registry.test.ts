import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { deriveDid } from '../../protocol/identity/document.ts'
import { withDevice, withKey, withoutKeys } from '../../protocol/identity/edits.ts'
import { encodeMultikey } from '../../protocol/keys.ts'
import { dereference } from '../../protocol/resolution/dereference.ts'
import { parseDidUrl } from '../../protocol/resolution/did-url.ts'
import {
  agreementKeyOf,
  deviceOf,
  documentOf,
  keyOf,
  resolverOf,
  SandboxRegistry,
} from '../support/chain/sandbox-registry.ts'
import { expectSoundJsonLd } from '../support/fediverse/json-ld.ts'

const phone = deviceOf('ana phone')
const shortKey = encodeMultikey({ type: 'ed25519', bytes: new Uint8Array(31) })

describe('the registry refuses, with the reason and no change', () => {
  const service = { id: 'home', type: 'ForaHost', endpoint: 'https://fora.example' }
  it.each([
    ['no controller', (d) => ({ ...d, controllers: [] }), /^\[no_controller\] controllers/],
    ['no usable key', (d) => withoutKeys(d, d.capability_invocation), /^\[no_usable_key\]/],
    [
      'a dangling key',
      (d) => ({ ...d, authentication: [keyOf('other').publicKey] }),
      /^\[dangling_key\] authentication/,
    ],
    ['a key removed but still named', (d) => ({ ...d, keys: d.keys.slice(0, 2) }), /^\[dangling_key\] key_agreement/],
    ['a short key', (d) => withKey(d, shortKey, 'x', ['authentication']), /expected 32 bytes of key, got 31/],
    [
      'a signing key for encryption',
      (d) => withKey(d, keyOf('x').publicKey, 'x', ['key_agreement']),
      /expected an X25519/,
    ],
    [
      'an X25519 key for votes',
      (d) => withKey(d, agreementKeyOf('x'), 'x', ['voting_authentication']),
      /^\[invalid_key\] voting/,
    ],
    [
      'a wallet key for posts',
      (d) => withKey(d, keyOf('x', 'secp256k1').publicKey, 'x', ['assertion_method']),
      /expected an Ed25519 key/,
    ],
    ['a key twice', (d) => ({ ...d, keys: [...d.keys, d.keys[0]] }), /^\[duplicate\] keys/],
    ['a key for nothing', (d) => withKey(d, keyOf('x').publicKey, 'x', []), /used for nothing/],
    [
      'a controller that it cannot read',
      (d) => ({ ...d, controllers: ['self', 'did:web:a.example'] }),
      /^\[unknown_controller\]/,
    ],
    [
      'a service type that no context has',
      (d) => ({ ...d, services: [{ ...service, type: 'Blog' }] }),
      /services\.type/,
    ],
    [
      'a script as an endpoint',
      (d) => ({ ...d, services: [{ ...service, endpoint: 'javascript:x' }] }),
      /services\.endpoint/,
    ],
    ['two services with one id', (d) => ({ ...d, services: [service, service] }), /^\[duplicate\] services/],
    ['an unknown field', (d) => ({ ...d, id: 'mine' }), /^\[malformed\].*unknown field/],
  ])('%s', async (_, change, reason) => {
    const registry = new SandboxRegistry()
    const ana = await registry.person('ana')
    expect(await ana.update(change)).toMatch(reason)
    expect(registry.stored(ana.did)).toEqual({ version: 1, document: documentOf('ana') })
  })

  it('a controller cycle of any length', async () => {
    const registry = new SandboxRegistry()
    const [ana, ben, cyd] = [await registry.person('ana'), await registry.person('ben'), await registry.person('cyd')]
    const under = (did) => (document) => ({ ...document, controllers: ['self', did] })
    expect(await ana.update(under(ben.did))).toBe('accepted')
    expect(await ben.update(under(ana.did))).toMatch(/^\[controller_cycle\]/)
    expect(await ben.update(under(cyd.did))).toBe('accepted')
    expect(await cyd.update(under(ana.did))).toMatch(/^\[controller_cycle\]/)
    expect(await cyd.update(under(cyd.did))).toMatch(/own DID as "self"/)
  })

  it('an update that is replayed, or signed for an earlier version', async () => {
    const registry = new SandboxRegistry()
    const ana = await registry.person('ana')
    const update = {
      update: { after: 1, document: withDevice(documentOf('ana'), deviceOf('tablet')), compromised: [] },
    }
    const [first, heldBack] = [
      await registry.sign(ana.did, ana.recovery, update),
      await registry.sign(ana.did, ana.recovery, update),
    ]
    expect(registry.submit(first)).toBe('accepted')
    expect(registry.submit(first)).toMatch(/^\[replayed\]/)
    expect(registry.submit(heldBack)).toMatch(/^\[outdated\] after: the document is at version 2/)
  })

  it("a change by a device's key, a stranger's, or a new key that authorises itself", async () => {
    const ana = await new SandboxRegistry().person('ana')
    const thief = keyOf('thief')
    const takeOver = (document) => withKey(document, thief.publicKey, 'mine', ['capability_invocation'])
    for (const key of [ana.key, thief]) expect(await ana.update(takeOver, [], key)).toMatch(/^\[wrong_key\]/)
  })

  it("a DID that is not its first document's, exists already, or is not signed by a controller", async () => {
    const registry = new SandboxRegistry()
    const ana = await registry.person('ana')
    const create = (name) => ({ create: { document: documentOf(name) } })
    const benDid = deriveDid(registry.did, documentOf('ben'))
    expect(await registry.attempt(benDid, ana.recovery, create('ana'))).toMatch(/^\[invalid_did\]/)
    expect(await registry.attempt(ana.did, ana.recovery, create('ana'))).toMatch(/^\[duplicate\]/)
    expect(await registry.attempt(benDid, ana.recovery, create('ben'))).toMatch(/^\[wrong_key\]/)
  })

  it('a revoked key coming back, a key in use named as compromised, and anything after deactivation', async () => {
    const ana = await new SandboxRegistry().person('ana')
    expect(await ana.update((document) => document, [phone.signing])).toMatch(/^\[invalid\] compromised/)
    expect(await ana.update((document) => withoutKeys(document, [phone.signing]))).toBe('accepted')
    expect(await ana.update((document) => withDevice(document, phone))).toMatch(/^\[revoked_key\]/)
    expect(await ana.deactivate()).toBe('accepted')
    expect(await ana.update(() => documentOf('ben'))).toMatch(/^\[deactivated\]/)
  })
})

it('tells a retired key from a compromised one, even one found stolen later', async () => {
  const registry = new SandboxRegistry()
  const ana = await registry.person('ana')
  const tablet = deviceOf('tablet')
  await ana.update((document) => withDevice(withoutKeys(document, [phone.signing, phone.agreement]), tablet))
  const signing = async () => (await resolverOf(registry.sandbox).member(ana.did)).signing
  expect(await signing()).toEqual({ [phone.signing]: registry.sandbox.block.time, [tablet.signing]: 'current' })
  await ana.update((document) => document, [phone.signing])
  await ana.update((document) => document)
  expect(await signing()).toEqual({ [phone.signing]: 'compromised', [tablet.signing]: 'current' })
})

it('finds a DID by a key that signed for it, and not by one that a stranger merely lists', async () => {
  const registry = new SandboxRegistry()
  const ana = await registry.person('ana')
  await registry.person('eve', withKey(documentOf('eve'), ana.recovery.publicKey, 'bait', ['capability_invocation']))
  expect(await resolverOf(registry.sandbox).signedFor(registry.did, ana.recovery.publicKey)).toEqual([ana.did])
})

it('resolves whatever the contract accepts, as sound JSON-LD with no dangling reference', async () => {
  const control = keyOf('control')
  const signing = ['a', 'b', 'c'].map((name) => keyOf(name).publicKey)
  const agreeing = ['d', 'e'].map(agreementKeyOf)
  const wallet = keyOf('f', 'secp256k1').publicKey
  // Mostly right, so that many are accepted; now and then wrong in any one place.
  const mostly = (good, bad) => fc.oneof({ arbitrary: good, weight: 30 }, { arbitrary: bad, weight: 1 })
  const anyKeys = fc.array(fc.constantFrom(...signing, ...agreeing, wallet, shortKey, 'z', ''), { maxLength: 3 })
  const keysFrom = (pool) => mostly(fc.shuffledSubarray(pool), anyKeys)
  const oddText = fc.string({
    unit: fc.oneof(fc.constantFrom(...'"\\/\t\u2028\u007f<é😀%#'), fc.string({ minLength: 1, maxLength: 1 })),
    minLength: 1,
  })
  const oddUri = fc
    .tuple(fc.constantFrom('https://', 'did:', 'urn:', 'at://'), fc.stringMatching(/^[a-c:/?#[\]@%.]{1,9}$/))
    .map((parts) => parts.join(''))
  const uri = mostly(fc.oneof(fc.webUrl(), oddUri), oddText)
  const service = fc.record({
    id: mostly(fc.stringMatching(/^[a-z0-9-]{1,8}$/), oddText),
    type: fc.oneof(fc.constant('ForaHost'), uri),
    endpoint: uri,
  })
  const drafts = fc.record({
    also_known_as: fc.array(uri, { maxLength: 2 }),
    assertion_method: keysFrom(signing),
    authentication: keysFrom(signing),
    capability_invocation: keysFrom([wallet]).map((keys) => [control.publicKey, ...keys]),
    controllers: mostly(
      fc.constantFrom(['self'], [`did:key:${control.publicKey}`], ['self', `did:key:${wallet}`]),
      fc.array(oddText),
    ),
    key_agreement: keysFrom(agreeing),
    services: fc.array(service, { maxLength: 2 }),
    voting_authentication: keysFrom([...signing, wallet]),
    label: fc.oneof(fc.constant('phone'), oddText),
  })
  const documents = drafts.map(({ label, ...lists }) => {
    const { also_known_as, controllers, services, ...keyLists } = lists
    return { ...lists, keys: [...new Set(Object.values(keyLists).flat())].map((key) => ({ key, label })) }
  })

  const registry = new SandboxRegistry()
  const verdicts = { accepted: 0, refused: 0 }
  const accepted: [string, number, object][] = []
  for (const [first, ...later] of fc.sample(fc.array(documents, { minLength: 1, maxLength: 3 }), {
    seed: 5,
    numRuns: 70,
  })) {
    const did = deriveDid(registry.did, first)
    for (const document of [first, ...later]) {
      const after = registry.stored(did)?.version
      const action =
        document === first ? { create: { document } } : { update: { after: after ?? 0, document, compromised: [] } }
      const verdict = await registry.attempt(did, control, action)
      // The contract and TypeScript must hash a first document alike, whatever text is in it.
      expect(verdict).not.toMatch(/this document's id is|\[internal\]/)
      verdicts[verdict === 'accepted' ? 'accepted' : 'refused']++
      if (verdict === 'accepted') accepted.push([did, registry.sandbox.block.height, document])
    }
  }
  expect(Math.min(verdicts.accepted, verdicts.refused)).toBeGreaterThan(25)

  const resolver = resolverOf(registry.sandbox)
  for (const [did, height, stored] of accepted) {
    const resolved = await resolver.resolve(did, { height })
    const document = JSON.parse(resolved.text())
    await expectSoundJsonLd(document)
    expect(document.verificationMethod.map((method) => method.publicKeyMultibase)).toEqual(
      stored.keys.map(({ key }) => key),
    )
    const references = [
      'authentication',
      'assertionMethod',
      'capabilityInvocation',
      'keyAgreement',
      'votingAuthentication',
    ]
    for (const id of [
      ...references.flatMap((name) => document[name] ?? []),
      ...(document.service ?? []).map(({ id }) => id),
    ]) {
      expect(dereference(parseDidUrl(id), resolved)).toMatchObject({ node: { id } })
    }
  }
})
