// What members paste, hosts answer and files hold: each parser gives back what was written, or refuses with a reason.
import { entropyToMnemonic } from '@scure/bip39'
import { wordlist } from '@scure/bip39/wordlists/english.js'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parseService } from '../../cli/identity/edit.ts'
import { deviceKeys, generateSecrets, openDevice } from '../../member-client/identity.ts'
import { parsePhrase } from '../../member-client/recovery.ts'
import { formatForaDid, parseForaDid } from '../../protocol/did.ts'
import { openLetter, sealLetter } from '../../protocol/direct-messages/envelope.ts'
import { formatDeviceCode, parseDeviceCode } from '../../protocol/identity/edits.ts'
import { stateOfDocument } from '../../protocol/identity/member-state.ts'
import { encodeMultikey, parseMultikey, verifySignature } from '../../protocol/keys.ts'
import { readArchive, writeArchive } from '../../protocol/objects/archive.ts'
import { cursorOf, parseCursor } from '../../protocol/objects/cursor.ts'
import { identifyImage } from '../../protocol/objects/images.ts'
import { signObject } from '../../protocol/objects/signed-object.ts'
import { readRequestClaim, signRequest } from '../../protocol/requests/signed-request.ts'
import { parseDidUrl } from '../../protocol/resolution/did-url.ts'
import { communityDid, keyOf } from '../support/hosts/scripted-community.ts'
import { attempt, damaged, holds } from '../support/properties.ts'

const device = keyOf('ana')
const did = `did:key:${device.publicKey}`
const phone = await openDevice(generateSecrets())

it('reads a recovery phrase however it is spaced, and quotes no word of a wrong one', async () => {
  const gap = fc.constantFrom(' ', '  ', '\t', '\r\n', '\u00a0', '\u200b ', ', ', ' 7. ')
  const phrases = fc.uint8Array({ minLength: 16, maxLength: 16 }).map((bytes) => entropyToMnemonic(bytes, wordlist))
  await holds(phrases, gap, (phrase, gap) => parsePhrase(gap + phrase.toUpperCase().replaceAll(' ', gap)) === phrase)
  await holds(damaged(entropyToMnemonic(new Uint8Array(16).fill(0x80), wordlist)), async (text) => {
    try {
      expect(parsePhrase(text).split(' ')).toHaveLength(12)
    } catch (error) {
      expect([error.code, error.message]).toEqual(['invalid_phrase', expect.not.stringMatching(/letter|advice|cage/)])
    }
  })
})

it('writes a device code that a shell leaves alone, and reads it back', async () => {
  await holds(fc.oneof(fc.string({ minLength: 1 }), fc.string({ unit: 'grapheme', minLength: 1 })), (label) => {
    const code = formatDeviceCode(deviceKeys(label, phone))
    expect(code).toMatch(/^[\w.%~-]+$/)
    expect(parseDeviceCode(` ${code}\n`)).toEqual(deviceKeys(label, phone))
  })
  await holds(damaged(formatDeviceCode(deviceKeys('a phone', phone))), async (code) => {
    const read = await attempt(() => parseDeviceCode(code))
    if (read)
      expect([read.signing, read.agreement].map((key) => parseMultikey(key).type)).toEqual(['ed25519', 'x25519'])
  })
})

it("tells a service's type from its URL, which may hold an equals sign", async () => {
  const name = fc.stringMatching(/^\w+$/)
  const url = fc.tuple(fc.webUrl(), fc.constantFrom('', '/a=b', '?a=b', '#a=b=c')).map((parts) => parts.join(''))
  const types = fc.oneof(name, fc.constantFrom('ForaHost', 'https://a.example/ns#Inbox', 'urn:example:inbox'))
  await holds(name, types, url, (id, type, endpoint) => {
    expect(parseService(`${id}=${endpoint}`)).toEqual({ id, type: 'ForaHost', endpoint })
    expect(parseService(`${id}=${type}=${endpoint}`)).toEqual({ id, type, endpoint })
  })
  const endpoint = 'https://a.example/to=https://b.example'
  expect(parseService(`home=ForaHost=${endpoint}`)).toEqual({ id: 'home', type: 'ForaHost', endpoint })
  for (const text of ['home', 'home=', '=https://a.example'])
    expect(() => parseService(text)).toThrow('expected id=url')
})

it('takes a key or a DID in one spelling only', async () => {
  await holds(damaged(device.publicKey), async (text) => {
    const key = await attempt(() => parseMultikey(text))
    return key === undefined || encodeMultikey(key) === text
  })
  const member = 'did:fora:fora-local:wasm1zer2x26784y2gz93d4kss26uc6usxtlmdnu90jjrtn4wnhewc6kqnj6dln:7c04'
  await holds(damaged(member), async (text) => {
    const parsed = await attempt(() => parseForaDid(text))
    return parsed === undefined || formatForaDid(parsed) === text
  })
})

it('takes from a DID URL no height but the one that is written', async () => {
  await holds(damaged('did:key:z?versionId=1042&service=a'), async (text) => {
    const height = (await attempt(() => parseDidUrl(text)))?.version.height
    if (height !== undefined) expect(text.trim()).toMatch(new RegExp(`[?&]versionId=${height}([&#]|$)`))
  })
})

it("finds only usable keys in another method's document, whatever it holds", async () => {
  const key = fc.oneof(fc.constantFrom(device.publicKey, phone.agreement.publicKey), damaged(device.publicKey))
  const jwk = fc.record({ crv: fc.constantFrom('Ed25519', 'X25519', 'P-256'), x: damaged('A'.repeat(43)) })
  const method = fc.record(
    { id: fc.constant('#a'), publicKeyMultibase: key, publicKeyJwk: jwk },
    { requiredKeys: ['id'] },
  )
  const item = fc.oneof(method, fc.constant('#a'), fc.jsonValue())
  const list = fc.oneof(fc.array(item, { maxLength: 3 }), item)
  await holds(fc.record({ verificationMethod: list, authentication: list, keyAgreement: list }), (document) => {
    const { authentication, agreement } = stateOfDocument({ id: 'did:web:a.example', ...document })
    for (const key of authentication) expect(parseMultikey(key).type).toBe('ed25519')
    for (const key of agreement) expect(parseMultikey(key).type).toBe('x25519')
  })
})

it('reads a cursor back, and nothing else as one', async () => {
  await holds(fc.maxSafeNat(), fc.stringMatching(/^[0-9a-f]*$/), (time, id) => {
    expect(parseCursor(cursorOf({ time, id }))).toEqual({ time, id })
  })
  await holds(damaged('1700000000000_ab'), (text) => {
    const place = parseCursor(text)
    return place === undefined || (Number.isInteger(place.time) && text.endsWith(cursorOf(place)))
  })
})

it('believes no request whose signed headers were changed', async () => {
  const request = { method: 'POST', url: 'https://host.example/outbox', body: Buffer.from('{}') }
  const now = 1.8e12
  const headers = await signRequest(request, { did, device }, now)
  const original = await readRequestClaim(request, (name) => headers[name], now)
  for (const [name, value] of Object.entries(headers)) {
    await holds(damaged(value), async (text) => {
      const claim = await attempt(() =>
        readRequestClaim(request, (asked) => ({ ...headers, [name]: text })[asked], now),
      )
      const isBelieved = claim && (await attempt(() => verifySignature(claim.key, claim.signedBytes, claim.signature)))
      if (isBelieved) expect(claim).toEqual(original)
    })
  }
})

it('opens a damaged envelope to the text that was sealed, or not at all', async () => {
  const letter = { author: did, community: communityDid, to: [did], published: 1.8e12, text: 'Hello' }
  const sealed = await sealLetter(letter, device, [phone.agreement.publicKey])
  const open = (envelope) =>
    openLetter({ ...letter, statement: { kind: 'message', to: letter.to, envelope } }, [phone.agreement])
  expect((await open(sealed)).text).toBe('Hello')
  await holds(fc.oneof(damaged(sealed), fc.json()), async (envelope) => {
    expect([undefined, 'Hello']).toContain((await attempt(() => open(envelope)))?.text)
  })
})

it('reads a damaged export as it was written, or not at all', async () => {
  const bytes = Uint8Array.from(Buffer.from('89504e470d0a1a0a01', 'hex'))
  const image = { ...identifyImage(bytes), alt: 'A leek' }
  const statement = { kind: 'post', text: 'Leeks', images: [image] }
  const post = await signObject({ author: did, community: communityDid, published: 1.7e12, statement }, device)
  const archive = { member: did, community: communityDid, objects: [post], images: new Map([[image.hash, bytes]]) }
  const lines = [...writeArchive(archive)]
  expect(readArchive(lines)).toEqual(archive)
  for (const [index, line] of lines.entries()) {
    await holds(fc.oneof(damaged(line), fc.json()), async (text) => {
      expect([undefined, archive]).toContainEqual(await attempt(() => readArchive(lines.with(index, text))))
    })
  }
})

it('knows an image by its first bytes alone', async () => {
  const starts = { 'image/png': '89504e470d0a1a0a', 'image/jpeg': 'ffd8ff', 'image/gif': '474946383961' }
  await holds(fc.constantFrom(...Object.entries(starts)), fc.uint8Array(), async ([type, start], rest) => {
    const file = Buffer.concat([Buffer.from(start, 'hex'), rest])
    expect(identifyImage(file).mediaType).toBe(type)
    expect(await attempt(() => identifyImage(Buffer.concat([Buffer.from('<svg>'), file])))).toBeUndefined()
  })
})
