// All that real hosts publish while a community goes through everything that members can do.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { drained, eventually } from '../support/fediverse/publishing-fixture.ts'
import { startScriptedPeer } from '../support/fediverse/scripted-peer.ts'
import type { Json } from '../support/loopback.ts'
import { startWorld } from '../support/world.ts'

export interface Knock {
  readonly method: string
  readonly url: string
  readonly headers: Headers
  readonly body: string
}

export interface Delivery extends Knock {
  readonly activity: Json
}

export type Output = Awaited<ReturnType<typeof recordOutput>>

export const everyone = 'https://www.w3.org/ns/activitystreams#Public'

/** Every object in a value, outermost first, but not its contexts. */
export function nodesIn(value: unknown): Json[] {
  if (typeof value !== 'object' || value === null) return []
  const inner = Object.entries(value).flatMap(([key, item]) => (key === '@context' ? [] : nodesIn(item)))
  return Array.isArray(value) ? inner : [value, ...inner]
}

export async function recordOutput() {
  const [world, peer] = await Promise.all([startWorld({ hosts: 2 }), startScriptedPeer()])
  const [origin, otherOrigin] = world.urls
  const group = `${origin}/c/garden`
  const deliveries: Delivery[] = []
  const fetches: Knock[] = []
  const guest = peer.account('guest')
  peer.served.set(`${guest.id}/inbox`, async (request) => {
    const { method, url, headers } = request
    const body = await request.text()
    deliveries.push({ method, url, headers, body, activity: JSON.parse(body) })
    return new Response(null, { status: 202 })
  })
  peer.served.set(guest.id, ({ method, url, headers }) => {
    fetches.push({ method, url, headers, body: '' })
    return Response.json(guest.document, { headers: { 'content-type': 'application/activity+json' } })
  })

  /** A later step may withdraw what an earlier one has not delivered yet. */
  async function step<Result>(doing: Promise<Result>): Promise<Result> {
    const result = await doing
    await world.community.refresh()
    await world.settled()
    await drained(world.hosts[0])
    return result
  }
  const as = (handle: string, ...args: string[]) => step(world.json([...args, '--as', handle]))
  const fromGuest = async (activity: Json) => {
    expect(await step(guest.send(`${origin}/inbox`, activity))).toMatchObject({ status: 202 })
  }

  const [alice, carol] = ['alice', 'carol'].map((handle) => `${group}/members/${handle}`)
  for (const object of [group, `${group}/governance`, alice, carol]) await fromGuest({ type: 'Follow', object })
  writeFileSync(join(world.dir, 'leek.png'), Buffer.from('89504e470d0a1a0a01', 'hex'))
  const image = ['--image', 'leek.png', '--alt', 'A leek']
  await as('alice', 'profile', '--name', 'Alice', '--summary', 'Grows *leeks*.', ...image)
  await as('alice', 'move', origin)
  await as('alice', 'follow', guest.id)
  const post = await as('alice', 'post', 'Sow **early**.', '--title', 'Leeks & <onions>', ...image)
  const url = `${group}/posts/${post.id}`
  await as('alice', 'edit', post.id, 'Sow in March.')
  await as('bob', 'reply', post.id, 'Slugs ate mine.', '--warning', 'Pests')
  await as('bob', 'like', post.id)
  await as('bob', 'like', post.id, '--undo')
  await as('bob', 'dm', 'alice', 'Seeds to spare?')

  const note = guest.note({ inReplyTo: url, to: [everyone], cc: [group], published: new Date().toISOString() })
  await fromGuest({ '@context': note['@context'], type: 'Create', to: note.to, cc: note.cc, object: note })
  const thread = await (await fetch(`${origin}/api/v1/communities/${world.did}/posts/${post.id}/thread`)).json()
  const guestPost = nodesIn(thread).find(({ content }) => content?.url === note.id)
  await as('alice', 'reply', guestPost.id, 'Welcome.', '--host', origin)

  const regret = await as('alice', 'reply', post.id, 'Never mind.')
  await as('alice', 'delete', regret.id)
  const spam = await as('carol', 'post', 'Buy seeds.')
  await as('alice', 'report', spam.id, '--reason', 'Selling')
  await as('bob', 'ban', spam.id, '--post', '--reason', 'Selling')
  await as('bob', 'unban', spam.id, '--post')
  await as('bob', 'ban', 'carol', '--reason', 'Selling')
  await as('bob', 'unban', 'carol')

  const member = world.members.carol.did
  const profile = { name: 'The garden', handle: 'garden', summary: 'We grow things.' }
  const ban = { of: 'guest', target: `${peer.origin}/users/spammer`, reason: 'Spam' }
  await step(world.pass([{ appoint: { member, office: 'enforcer' } }, { set_profile: profile }, { ban }], 'Tidy up'))
  await step(
    world.pass([
      { dismiss: { member, office: 'enforcer', forCause: false } },
      { block_domain: { domain: 'spam.example' } },
    ]),
  )
  await as('alice', 'grant', 'bob', '2')
  await as('bob', 'reply', 'proposal-1', 'Good.')
  await as('alice', 'unfollow', guest.id)
  await as('carol', 'id', 'edit', '--service', `home=${origin}`, '--also-known-as', carol, '--voter', 'computer')
  await as('carol', 'id', 'rotate')
  await as('bob', 'id', 'rotate', '--compromised')
  await as('bob', 'sign-again', '--all')
  await as('carol', 'move', otherOrigin)
  await eventually(() => expect(deliveries.map(({ activity }) => activity.type)).toContain('Move'))

  const activities = deliveries.map(({ activity }) => activity)
  const { served, gone } = await crawl(origin, [group, ...activities])
  const nodes = [...activities, ...served.values()].flatMap(nodesIn).filter(({ id }) => id?.startsWith(origin))
  return {
    world,
    origin,
    group,
    guest,
    /** Alice's post, which has a title, an image, an edit and replies. */
    post: served.get(url) as Json,
    deliveries,
    fetches,
    activities,
    /** By address: every document that can be reached from the Group or from an activity. */
    served,
    /** The addresses that answer with an error, and its status. */
    gone,
    actors: [...served.values()].filter(({ inbox }) => inbox !== undefined),
    notes: nodes.filter(({ type }) => type === 'Note'),
    stop: () => Promise.all([world.stop(), peer.close()]),
  }
}

async function crawl(origin: string, start: unknown[]) {
  const linksIn = (value: unknown) =>
    JSON.stringify(value).match(new RegExp(`(?<=")${origin}/[^"#\\\\]*(?=["#])`, 'g')) ?? []
  const served = new Map<string, Json>()
  const gone = new Map<string, number>()
  const links = new Set(linksIn(start))
  for (const link of links) {
    if (link.endsWith('/inbox')) continue
    const accept = link.includes('/identifiers/') ? 'application/did' : 'application/activity+json'
    const response = await fetch(link, { headers: { accept } })
    const body = await response.text()
    if (!response.ok) gone.set(link, response.status)
    else if (response.headers.get('content-type') === 'application/activity+json') {
      served.set(link, JSON.parse(body))
      for (const next of linksIn(served.get(link))) links.add(next)
    }
  }
  return { served, gone }
}
