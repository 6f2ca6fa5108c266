import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { type InboxFixture, startInboxFixture } from '../../../test/support/fediverse/inbox-fixture.ts'
import { answerOf, newRsaKey } from '../../../test/support/fediverse/scripted-peer.ts'

let fixture: InboxFixture
let inbox: string
let thread: Awaited<ReturnType<InboxFixture['thread']>>
let guest: ReturnType<InboxFixture['guest']>

beforeAll(async () => {
  fixture = await startInboxFixture()
  inbox = fixture.inbox
  thread = await fixture.thread()
  guest = fixture.guest()
})
afterAll(() => fixture.stop())

const like = () => ({ type: 'Like', object: thread.url })
const reply = (change = {}) => ({ type: 'Create', object: guest.note({ inReplyTo: thread.url, ...change }) })
const post = async (init) => answerOf(await fetch(inbox, { method: 'POST', ...init }))
const redirectTo = (url: string) => {
  const id = fixture.social.newId()
  fixture.social.served.set(id, () => Response.redirect(url))
  return id
}

describe.each(['cavage', 'rfc9421'] as const)('under %s, the inbox refuses', (scheme) => {
  it.each([
    [
      'another key',
      401,
      'bad_signature',
      () =>
        fixture.guest().send(inbox, like(), { scheme, keyId: fixture.social.account('other', {}, newRsaKey()).key.id }),
    ],
    [
      'a signature for another inbox',
      401,
      'bad_signature',
      async () => post(await guest.sign(`${fixture.forum.origin}/inbox`, like(), { scheme })),
    ],
    [
      'a changed body',
      401,
      'bad_digest',
      async () => post({ ...(await guest.sign(inbox, like(), { scheme })), body: '{}' }),
    ],
    [
      'a stale signature',
      401,
      'stale_signature',
      () => guest.send(inbox, like(), { scheme, now: Date.now() - 7_200_000 }),
    ],
    [
      "another actor's signature",
      403,
      'wrong_signer',
      () => guest.send(inbox, { ...like(), actor: fixture.guest().id }, { scheme }),
    ],
    [
      'a key that is not there',
      401,
      'unknown_key',
      () => guest.send(inbox, like(), { scheme, keyId: fixture.social.newId() }),
    ],
  ])('%s', async (_, status, code, send) => {
    expect(await send()).toMatchObject({ status, code })
    expect(thread.post().likes).toBe(0)
  })
})

describe('the inbox refuses', () => {
  const inside = () => `https://inside.test:${fixture.forum.port}/key`
  it.each([
    ['no signature', 401, 'unsigned', () => post({ body: JSON.stringify({ ...like(), actor: guest.id }) })],
    ['a private key address', 403, 'private_address', () => guest.send(inbox, like(), { keyId: inside() })],
    [
      'a redirect to a private address',
      403,
      'private_address',
      () => guest.send(inbox, { type: 'Create', object: redirectTo(inside()) }),
    ],
    ['an object of another origin', 403, 'wrong_origin', () => guest.send(inbox, reply({ id: fixture.forum.newId() }))],
    [
      'an activity of another origin',
      403,
      'wrong_origin',
      () => guest.send(inbox, { ...reply(), id: fixture.forum.newId() }),
    ],
    [
      "a Delete of another server's post",
      403,
      'wrong_origin',
      () => guest.send(inbox, { type: 'Delete', object: thread.url }),
    ],
    ["someone else's post", 403, 'not_author', () => guest.send(inbox, reply({ attributedTo: fixture.guest().id }))],
    [
      "an Undo of someone else's like",
      403,
      'not_author',
      () => guest.send(inbox, { type: 'Undo', object: { ...like(), actor: fixture.guest().id } }),
    ],
    ['a reply that is not public', 422, 'not_public', () => guest.send(inbox, reply({ to: `${guest.id}/followers` }))],
    [
      'a direct message',
      422,
      'not_public',
      () => guest.send(inbox, reply({ inReplyTo: null, to: fixture.host.community.urls.member('ada') })),
    ],
    [
      'a reply to no post',
      404,
      'unknown_post',
      () => guest.send(inbox, reply({ inReplyTo: fixture.host.community.urls.post('f'.repeat(64)) })),
    ],
    ['a Follow of no account', 404, 'unknown_actor', () => guest.send(inbox, { type: 'Follow', object: thread.url })],
    [
      "no account's inbox",
      404,
      'unknown_actor',
      () => guest.send(`${fixture.host.community.urls.member('nobody')}/inbox`, like()),
    ],
    ['no actor', 400, 'not_an_activity', () => guest.send(inbox, '{"type":"Like"}')],
    ['broken JSON', 400, 'invalid_json', () => guest.send(inbox, '{"type":')],
    ['deep nesting', 400, 'too_deep', () => guest.send(inbox, `{"a":${'['.repeat(50_000)}${']'.repeat(50_000)}}`)],
    ['a huge body', 413, 'too_large', () => guest.send(inbox, reply({ content: 'x'.repeat(600_000) }))],
    [
      'a huge body of no stated length',
      413,
      'too_large',
      () => post({ body: new Blob(['x'.repeat(600_000)]).stream(), duplex: 'half' }),
    ],
    ['a huge post', 413, 'too_large', () => guest.send(inbox, reply({ content: 'x'.repeat(200_000) }))],
    [
      'a @protected conflict',
      400,
      'protected_term',
      () => guest.send(inbox, { ...like(), '@context': [{ '@protected': true, a: 'x:a' }, { a: 'x:b' }] }),
    ],
  ])('%s', async (_, status, code, send) => {
    expect(await send()).toMatchObject({ status, code, detail: expect.stringMatching(/\w+ \w+ /) })
    expect([thread.texts(), thread.post().likes]).toEqual([[], 0])
  })

  it('a banned guest, who may still erase their words', async () => {
    const banned = fixture.guest()
    const note = banned.note({ inReplyTo: thread.url })
    await banned.send(inbox, { type: 'Create', object: note })
    fixture.script.ban('guest', banned.id)
    expect(await banned.send(inbox, like())).toMatchObject({
      status: 403,
      code: 'banned',
      detail: expect.stringContaining('spam'),
    })
    await banned.send(inbox, { type: 'Delete', object: note.id })
    fixture.script.ban('guest', banned.id, false)
    await fixture.settled()
    expect(thread.texts()).toEqual([])
  })

  it('a blocked domain, without asking it for a key', async () => {
    const stranger = fixture.guest()
    fixture.script.put('blockedDomain', '127.0.0.1', '127.0.0.1')
    const answers = [await guest.send(inbox, reply()), await stranger.send(inbox, like())]
    fixture.script.put('blockedDomain', '127.0.0.1', undefined)
    expect(answers).toMatchObject(Array(2).fill({ status: 403, code: 'blocked_domain' }))
    expect(fixture.social.fetched).not.toContain(stranger.id)
  })

  it('replies while the community takes none', async () => {
    const { parameters } = fixture.script.view.settings
    fixture.script.change('settings', '', { parameters: { ...parameters, guestReplies: false } })
    const answer = await guest.send(inbox, reply())
    fixture.script.change('settings', '', { parameters })
    expect(answer).toMatchObject({ status: 403, code: 'no_guest_replies' })
  })
})

describe('no server error comes of', () => {
  it('an unknown type', async () => {
    for (const type of ['Bite', 'constructor']) expect((await guest.send(inbox, { type })).status).toBe(202)
  })

  it('any signed activity', async () => {
    const { urls } = fixture.host.community
    const types = 'Follow Block Move Create Update Delete Like Flag Announce Add Undo Note Page Person Link'.split(' ')
    const statuses = new Set()
    const keys =
      'id actor object target attributedTo to inReplyTo context content name attachment published updated href tag proof'
    const ids = [
      thread.url,
      urls.group,
      urls.member('ada'),
      urls.proposal(9),
      guest.id,
      guest.note({}).id,
      fixture.social.newId(),
    ]
    const odd = [
      'as:Public',
      'urn:x',
      'https://nowhere.test/c/a/proposals/1',
      'https://[',
      '9999-12-31T23:59:59Z',
      '\ud800\0',
    ]
    const { node } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...ids, ...odd),
        fc.jsonValue({ maxDepth: 1 }),
        tie('node'),
        fc.array(tie('value'), { maxLength: 2 }),
      ),
      node: fc
        .tuple(
          fc.constantFrom(...types),
          fc.dictionary(fc.constantFrom(...keys.split(' ')), tie('value'), { maxKeys: 3 }),
        )
        .map(([type, rest]) => ({ type, ...rest })),
    }))
    let sender = guest
    const property = fc.asyncProperty(fc.constantFrom(...types), node, fc.boolean(), async (type, inner, isReply) => {
      const object = isReply ? { ...sender.note({ inReplyTo: thread.url }), ...inner, type: 'Note' } : inner
      const { status } = await sender.send(inbox, {
        type: isReply && types.indexOf(type) % 2 ? 'Create' : type,
        object,
      })
      if (status === 429) sender = fixture.guest()
      statuses.add(status)
      expect(status).toBeLessThan(500)
    })
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.FORA_FUZZ_RUNS ?? 250) })
    await fixture.settled()
    expect(fixture.errors).toEqual([])
    expect([...statuses]).toEqual(expect.arrayContaining([202, 403]))
  })

  const vectors = process.env.FORA_VECTORS ?? ''
  it.skipIf(vectors === '')("the public vectors, sent as the test server's own", async () => {
    for (const folder of ['fediverse', 'activitystreams/fail']) {
      const sender = fixture.guest()
      for (const file of readdirSync(join(vectors, folder), { recursive: true }).filter((name) =>
        name.endsWith('.json'),
      )) {
        const text = readFileSync(join(vectors, folder, file), 'utf8')
          .replace(/https?:\/\/(?!www\.w3\.org|w3id\.org)[^/"]+/g, fixture.social.origin)
          .replace(/"(actor|attributedTo)": "[^"]*"/g, `"$1": "${sender.id}"`)
        const { status, code } = await sender.send(inbox, text)
        expect(`${file} ${status} ${code}`).toMatch(
          /activities\S* 202|400 (not_an_activity|invalid_json)|(objects|collections|^[\w-]+\.json)\S* (202|403)/,
        )
      }
    }
    expect(fixture.errors).toEqual([])
  })
})
