import fc from 'fast-check'
import { Hono } from 'hono'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { readActor, rfc9421 } from '../../../protocol/activitystreams/actor.ts'
import { verifyProof } from '../../../protocol/objects/proof.ts'
import { identityStatement } from '../../../protocol/objects/signed-object.ts'
import { type FederatedHost, startFederatedHost } from '../../../test/support/fediverse/federated-host.ts'
import { fetchObject } from '../../../test/support/fediverse/publishing-fixture.ts'
import { communityDid, ScriptedCommunity } from '../../../test/support/hosts/scripted-community.ts'
import type { Json } from '../../../test/support/loopback.ts'
import { createFederation } from '../federation.ts'

const script = new ScriptedCommunity()
const ada = script.member('ada')
let host: FederatedHost
let group: string

beforeAll(async () => {
  const pages = {
    routes: new Hono().get('/c/*', (c, next) => (c.req.header('accept')?.includes('html') ? c.html('A page') : next())),
  }
  host = await startFederatedHost(script, {
    more: (context, { posts }) => [createFederation(context, { posts, hostsOf: () => [] }), pages],
  })
  group = host.community.urls.group
})
afterAll(() => host.stop())

const finger = (resource: string) => host.ask(`/.well-known/webfinger?resource=${encodeURIComponent(resource)}`)

async function itemsOf(url: string): Promise<Json[]> {
  const collection = await fetchObject(url)
  const items = collection.first ? [] : collection.orderedItems
  for (let next = collection.first; next !== undefined; ) {
    const page = await (await fetch(next)).json()
    expect(page).toMatchObject({ id: next, partOf: url })
    items.push(...page.orderedItems)
    next = page.next
  }
  expect(items).toHaveLength(collection.totalItems)
  return items
}

describe('an actor', () => {
  it.each([
    ['garden', 'Group', '/c/garden'],
    ['garden-governance', 'Service', '/c/garden/governance'],
    ['ada.garden', 'Person', '/c/garden/members/ada'],
    ['fora-host', 'Application', '/actor'],
  ])('called %s is found by WebFinger, and is a %s with two keys', async (name, type, path) => {
    const id = host.origin + path
    const subject = `acct:${name}@127.0.0.1:${host.port}`
    for (const resource of [subject, subject.toUpperCase(), id]) {
      expect(await finger(resource)).toMatchObject({ subject, links: [{ rel: 'self', href: id }, {}] })
    }
    const document = await fetchObject(id)
    expect(readActor(document)).toMatchObject({ id, type, username: name, keys: [{ owner: id }, { owner: id }] })
    expect(readActor(document).capabilities).toContain(rfc9421)
    for (const url of [document.outbox, document.followers, document.following].filter(Boolean)) {
      expect(await fetchObject(url)).toMatchObject({ id: url, totalItems: expect.any(Number) })
    }
  })

  it('is tied to its DID, and a member to it by their own signature', async () => {
    expect(await fetchObject(group)).toMatchObject({ alsoKnownAs: [communityDid] })
    expect((await finger(communityDid)).links[0].href).toBe(group)
    const actor = host.community.urls.member('ada')
    await host.send(await ada.say(await identityStatement({ author: ada.did, actor, now: Date.now() }, ada.key)))
    const { attachment } = await fetchObject(actor)
    expect(attachment).toMatchObject([{ type: 'VerifiableIdentityStatement', subject: ada.did, alsoKnownAs: actor }])
    expect(verifyProof(attachment[0], ada.key.publicKey)).toBe(true)
  })

  it('shows a change at once, with the same keys and with text as text', async () => {
    const { publicKey } = await fetchObject(group)
    script.change('settings', '', { rules: ['No <marquee>'] })
    expect(await fetchObject(group)).toMatchObject({
      publicKey,
      summary: expect.stringContaining('No &lt;marquee&gt;'),
    })
  })

  it('leaves its address to the pages when a browser asks', async () => {
    const get = (accept: string) => fetch(group, { headers: { accept } })
    const page = await get('text/html,application/xhtml+xml,*/*;q=0.8')
    expect([await page.text(), page.headers.get('vary')]).toEqual(['A page', 'Accept'])
    for (const accept of ['*/*', 'application/activity+json, text/html;q=0.1', 'application/ld+json']) {
      const { headers } = await get(accept)
      expect([headers.get('content-type'), headers.get('vary')]).toEqual(['application/activity+json', 'Accept'])
    }
  })
})

it('lists a long thread in every form, without what was deleted', async () => {
  const first = await ada.post('Leeks')
  const replies = await Promise.all(Array.from({ length: 60 }, (_, n) => ada.post(`${n}`, { parent: first.id })))
  await host.copy(first, ...replies, await ada.say({ kind: 'delete', post: replies[7].id }))
  const expected = [first, ...replies.toSpliced(7, 1)].map(({ id }) => host.community.urls.post(id))
  const root = await fetchObject(expected[0])
  const ids = async (url: string) => (await itemsOf(url)).map(({ id, object }) => object?.object.id ?? id)
  expect(await ids(root.context)).toEqual(expected)
  expect(await ids(root.thread)).toEqual(expected.toReversed())
  expect(await ids(root.contextHistory)).toEqual(expected)
  expect(await ids(root.replies)).toEqual(expected.slice(1))
  expect(await fetchObject(expected[1])).toMatchObject({ context: root.context, thread: root.thread, root: root.id })
  expect(await fetchObject(root.thread)).toMatchObject({ attributedTo: group, root: root.id })
  const outbox = await itemsOf(`${host.community.urls.member('ada')}/outbox`)
  expect(outbox.map(({ object }) => object.id)).toEqual(expected.toReversed())
})

it('tells what it runs by NodeInfo', async () => {
  const { links } = await host.ask('/.well-known/nodeinfo')
  const info = await (await fetch(links[0].href)).json()
  expect(info).toMatchObject({ version: '2.1', software: { name: 'fora' }, protocols: ['activitypub'] })
  expect(info.metadata.communities).toEqual([{ did: communityDid, actor: group }])
})

it.each([
  ['/.well-known/webfinger', 400],
  ['/.well-known/webfinger?resource=acct:garden@elsewhere.test', 404],
  ['/.well-known/webfinger?resource=did:key:z6', 404],
  ['/.well-known/webfinger?resource=%00%ff', 404],
  ['/c/meadow', 404],
  ['/c/garden/members/nobody/outbox', 404],
  ['/c/garden/outbox?page=x', 400],
  ['/c/garden/outbox?page=1.x', 400],
  ['/c/garden/posts/proposal-1', 404],
  ['/c/garden/proposals/1e3/decision', 404],
  ['/c/garden/proposals/7/context', 404],
  ['/c/garden/activities/none', 404],
])('answers %s with %i and the reason', async (path, http) => {
  expect(await host.ask(path)).toMatchObject({ http, detail: expect.any(String) })
})

it('answers any account name and any page with the object or a reason', async () => {
  const post = await ada.post('Onions')
  await host.copy(post)
  const { id } = post
  const pieces = [
    'acct:',
    'did:',
    '@',
    '.',
    '_',
    '/',
    '%',
    '-governance',
    'garden',
    'ada',
    '1',
    '9'.repeat(20),
    'first',
  ]
  const ours = [`@127.0.0.1:${host.port}`, group, '/members/', id]
  const text = fc.array(fc.oneof(fc.constantFrom(...pieces, ...ours), fc.string({ maxLength: 2 })), { maxLength: 4 })
  const paths = ['/.well-known/webfinger?resource=', '/c/garden/outbox?page=', `/c/garden/posts/${id}/thread?page=`]
  const statuses = new Set()
  const property = fc.asyncProperty(fc.constantFrom(...paths), text, async (path, parts) => {
    statuses.add((await host.ask(path + encodeURIComponent(parts.join('')))).http)
  })
  await fc.assert(property, { seed: 1, numRuns: 300 })
  expect(statuses).toEqual(new Set([200, 400, 404]))
})

it("gives the host's own actor at its root, to a server that asks for one", async () => {
  expect(await fetchObject(`${host.origin}/`)).toMatchObject({
    id: `${host.origin}/actor`,
    type: 'Application',
    published: expect.any(String),
  })
  expect((await fetch(host.origin)).headers.get('content-type')).not.toContain('activity')
})
