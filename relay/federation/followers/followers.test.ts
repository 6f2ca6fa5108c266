import { afterEach, beforeEach, describe, expect, it } from 'vitest'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { type FederatedHost, startFederatedHost } from '../../../test/support/fediverse/federated-host.ts'
import {
  eventually,
  fetchObject,
  shapeOf,
  startWatching,
  type Watching,
} from '../../../test/support/fediverse/publishing-fixture.ts'
import { type Person, ScriptedCommunity } from '../../../test/support/hosts/scripted-community.ts'

let script: ScriptedCommunity
let ada: Person
let first: FederatedHost
let second: FederatedHost
let social: Watching

beforeEach(async () => {
  script = new ScriptedCommunity()
  ada = script.member('ada')
  ;[first, second, social] = await Promise.all([
    startFederatedHost(script),
    startFederatedHost(script),
    startWatching(),
  ])
})
afterEach(() => Promise.all([first.stop(), second.stop(), social.close()]))

const personOn = (host: FederatedHost) => host.community.urls.member('ada')

it('tries personal inboxes once a shared one is gone, and drops the follower whose own is gone too', async () => {
  const { group } = first.community.urls
  const carol = social.account('carol', { endpoints: { sharedInbox: `${social.origin}/inbox` } })
  await social.follow(group)
  await social.follow(group, carol)
  await social.take(first)
  for (const inbox of [`${social.origin}/inbox`, `${carol.id}/inbox`]) {
    social.served.set(inbox, () => new Response(null, { status: 410 }))
  }
  await first.send(await ada.post('Leeks'))
  expect(await social.take(first)).toEqual([])
  await first.send(await ada.post('Onions'))
  expect((await social.take(first)).map(shapeOf)).toEqual(['Announce Create Note', 'Announce'])
  expect(await fetchObject(`${group}/followers`)).toMatchObject({ totalItems: 1 })
})

describe('a member who follows an outside account', () => {
  async function tellBoth(statement: Parameters<Person['say']>[0]) {
    const object = await ada.say(statement)
    await Promise.all([first.send(object), second.send(object)])
    return social.take(first, second)
  }

  beforeEach(() => script.change('settings', '', { seedHosts: [first.origin, second.origin] }))

  it('follows, answers and unfollows it from one host only', async () => {
    const target = social.bob.id
    const follows = await tellBoth({ kind: 'follow', target })
    expect(follows).toMatchObject([{ type: 'Follow', actor: personOn(first), object: target }])

    const note = social.bob.note({})
    await social.bob.send(`${first.origin}/inbox`, { type: 'Create', object: note })
    await eventually(() => expect(second.posts.read.has(second.community, guestPostId(note.id))).toBe(true))
    const answers = await tellBoth({ kind: 'post', text: 'Well said', parent: guestPostId(note.id) })
    expect(answers).toMatchObject([{ type: 'Create', actor: personOn(first), object: { inReplyTo: note.id } }])
    expect(answers[0].object.audience).toBeUndefined()

    const undone = await tellBoth({ kind: 'follow', target, undo: true })
    expect(undone).toMatchObject([{ type: 'Undo', object: { id: follows[0].id, object: target } }])
  })

  it('takes follows and followers along to another host', async () => {
    await tellBoth({ kind: 'follow', target: social.bob.id })
    await social.follow(personOn(first))
    await social.take(first)
    await second.send(await ada.say({ kind: 'move', target: personOn(second), aliases: [personOn(first)] }))
    await eventually(() => expect(social.delivered).toHaveLength(3))
    const got = (await social.take(first, second)).toSorted((a, b) => a.type.localeCompare(b.type))
    expect(got).toMatchObject([
      { type: 'Follow', actor: personOn(second), object: social.bob.id },
      { type: 'Move', actor: personOn(first), object: personOn(first), target: personOn(second) },
      { type: 'Undo', actor: personOn(first) },
    ])
    expect(await fetchObject(personOn(first))).toMatchObject({ movedTo: personOn(second) })
    expect(await fetchObject(personOn(second))).toMatchObject({ alsoKnownAs: [ada.did, personOn(first)] })
  })
})

it('holds a Move back until its target lists the old account', async () => {
  await social.follow(personOn(first))
  await social.take(first)
  const target = social.account('ada').id
  await first.send(await ada.say({ kind: 'move', target, aliases: [personOn(first)] }))
  await eventually(() => expect(social.fetched.filter((url) => url === target).length).toBeGreaterThan(1))
  expect(await social.take(first)).toEqual([])
  social.account('ada', { alsoKnownAs: [personOn(first)] })
  await eventually(() => expect(social.delivered).toMatchObject([{ type: 'Move', target }]))
})
