import fc from 'fast-check'
import { expect, it } from 'vitest'
import { communityDid, keyOf, ScriptedCommunity } from '../../test/support/hosts/scripted-community.ts'
import { ForaError } from '../errors.ts'
import { signerFromSecret } from '../keys.ts'
import { limits } from '../limits.ts'
import { carryOver } from './carry-over.ts'
import { verifyProof } from './proof.ts'
import { identityStatement, parseObject, signAgain, signObject, verifyObject } from './signed-object.ts'
import { judgePost } from './visibility.ts'

const script = new ScriptedCommunity()
const [alice, bob] = [script.member('alice'), script.member('bob')]
const post = 'a'.repeat(64)
const image = { hash: 'b'.repeat(64), mediaType: 'image/png', alt: 'A leek' }
const actor = 'https://one.example/c/garden/members/alice'
const statements = [
  { kind: 'post', title: 'Leeks', text: 'They *grow* 🌱', warning: 'food', images: [image], parent: 'proposal-3' },
  { kind: 'edit', post, text: 'Onions' },
  { kind: 'delete', post },
  { kind: 'like', post },
  { kind: 'like', post, undo: true },
  { kind: 'follow', target: bob.did },
  { kind: 'follow', target: 'https://social.example/users/bob', undo: true },
  { kind: 'report', post, reason: 'Spam' },
  { kind: 'profile', name: 'Alice', summary: 'Grows leeks', icon: image },
  { kind: 'move', target: actor, aliases: ['https://two.example/c/garden/members/alice'] },
  await identityStatement({ author: alice.did, actor, now: 1e12 }, alice.key),
  { kind: 'message', to: [bob.did], envelope: '{"ciphertext":"…"}' },
]
const signed = await Promise.all(
  statements.map((each) => alice.say(each, { sequence: 2, previous: post, seenHeight: 9 })),
)
const codeOf = (value) => {
  try {
    return verifyObject(value) && 'accepted'
  } catch (error) {
    if (error instanceof ForaError) return error.code
    throw error
  }
}

it.each(statements.map((statement, index) => [statement.kind, index]))('reads back a %s (%i)', (_, index) => {
  const object = verifyObject(JSON.parse(JSON.stringify(signed[index].activity)))
  expect(object.statement).toEqual(statements[index])
  expect(object).toMatchObject({
    author: alice.did,
    community: communityDid,
    sequence: 2,
    previous: post,
    seenHeight: 9,
  })
  expect(verifyProof(object.activity, alice.key.publicKey)).toBe(true)
})

it('hashes any text exactly as the general canonicalisation does', async () => {
  const text = fc.string({
    unit: fc.oneof(fc.string({ unit: 'binary', maxLength: 1 }), fc.constantFrom(...'"\\\n\u2028\x7f')),
  })
  const isAccepted = async (each) => codeOf((await alice.post(`x${each.replaceAll('\0', '')}`)).activity) === 'accepted'
  await fc.assert(fc.asyncProperty(text, isAccepted), { seed: 1, numRuns: 50 })
})

it('keeps the id when another key signs the object', async () => {
  const again = await signAgain(signed[0], keyOf('new'))
  expect([again.id, again.key]).toEqual([signed[0].id, keyOf('new').publicKey])
})

it('signs an identity statement again with the object around it', async () => {
  const again = await signAgain(signed[10], keyOf('new'))
  expect(verifyProof(again.statement.statement, keyOf('new').publicKey)).toBe(true)
})

it('refuses an object with any value replaced or added, and never crashes on one', () => {
  const paths = (value, path = []) =>
    typeof value === 'object'
      ? Object.entries(value).flatMap(([key, child]) => [[...path, key], ...paths(child, [...path, key])])
      : []
  const junk = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.string({ unit: 'binary' }),
    fc.constantFrom('\ud800', bob.did, []),
  )
  fc.assert(
    fc.property(fc.constantFrom(...signed), fc.nat(), junk, fc.boolean(), ({ activity }, pick, value, adds) => {
      const copy = structuredClone(activity)
      const path = paths(copy).at(pick % paths(copy).length)
      path.slice(0, -1).reduce((node, key) => node[key], copy)[adds ? 'extra' : path.at(-1)] = value
      fc.pre(JSON.stringify(copy) !== JSON.stringify(activity))
      return codeOf(copy) !== 'accepted'
    }),
    { seed: 1, numRuns: 1000 },
  )
  fc.assert(
    fc.property(fc.jsonValue(), (value) => codeOf(value) !== 'accepted'),
    { seed: 1 },
  )
})

it('refuses deep nesting without walking it', () => {
  const deep = JSON.parse(`${'['.repeat(100_000)}${']'.repeat(100_000)}`)
  expect(codeOf({ ...signed[0].activity, object: deep })).toBe('malformed_object')
})

it.each([
  [{ to: `${actor}/followers` }],
  [{ to: [bob.did] }],
  [{ cc: [bob.did] }],
  [{ to: undefined, bto: [bob.did] }],
])('explains why it takes no other audience: %j', (fields) => {
  expect(() => parseObject({ ...signed[0].activity, ...fields })).toThrow(/no promise can be kept/)
})

it.each([
  ['a long text', { text: 'x'.repeat(limits.postLength.value + 1) }, 'too_large'],
  ['too many bytes', { text: '\u0001'.repeat(limits.postLength.value) }, 'too_large'],
  ['too many images', { text: '', images: Array(5).fill(image) }, 'too_large'],
  ['nothing', { text: ' ' }, 'malformed_object'],
  ['half a character', { text: '\ud83c' }, 'malformed_object'],
  ['an image without a description', { text: '', images: [{ ...image, alt: ' ' }] }, 'malformed_object'],
  ['an SVG', { text: '', images: [{ ...image, mediaType: 'image/svg+xml' }] }, 'malformed_object'],
])('does not sign a post of %s', async (_, fields, code) => {
  await expect(alice.say({ kind: 'post', ...fields })).rejects.toMatchObject({ code })
})

it("refuses someone else's identity statement, and keys that are not Ed25519", async () => {
  await expect(bob.say(statements[10])).rejects.toThrow(/identity statement/)
  const signer = signerFromSecret('secp256k1', new Uint8Array(32).fill(1))
  await expect(alice.post('x', {}, { signer })).rejects.toThrow(/Ed25519/)
})

it("names a did:web member's key by did:key", async () => {
  const { activity, key } = await signObject({ ...signed[0], author: 'did:web:alice.example' }, alice.key)
  expect(verifyObject(activity).activity.proof.verificationMethod).toBe(`did:key:${key}#${key}`)
})

it('carries posts to another community as they last stood, with the same ids each time', async () => {
  const first = await alice.post('first')
  const gone = await alice.post('gone')
  const posts = [
    first,
    gone,
    await alice.post('more', { parent: first.id }),
    await alice.post('answer', { parent: post }),
  ]
  const all = [
    ...posts,
    await alice.say({ kind: 'edit', post: first.id, text: 'better' }),
    await alice.say({ kind: 'delete', post: gone.id }),
  ]
  const carry = () =>
    carryOver(
      posts.map(({ id }) => judgePost(id, all, script.facts)),
      'did:fora:other:one',
      alice.key,
    )
  const carried = await carry()
  expect(carried.map(({ statement }) => [statement.text, statement.parent, statement.origin])).toEqual([
    ['better', undefined, first.id],
    ['more', carried[0].id, posts[2].id],
    ['answer', undefined, posts[3].id],
  ])
  expect(await carry()).toEqual(carried)
})
