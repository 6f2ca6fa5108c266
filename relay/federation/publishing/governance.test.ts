import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import type { ProposalAction } from '../../../contracts-abi/community.ts'
import { holdVote } from '../../../localnet/founding.ts'
import { post } from '../../../member-client/social/writing.ts'
import {
  eventually,
  fetchObject,
  shapeOf,
  startWatching,
  type Watching,
} from '../../../test/support/fediverse/publishing-fixture.ts'
import { startWorld, type World } from '../../../test/support/world.ts'

let world: World
let social: Watching
let group: string

beforeAll(async () => {
  ;[world, social] = await Promise.all([startWorld(), startWatching()])
  group = `${world.urls[0]}/c/garden`
  await social.follow(group)
  await social.take(world.hosts[0])
})
afterAll(() => Promise.all([world.stop(), social.close()]))

/** What the follower gets for a vote, beside the four activities that carry the proposal and its decision. */
async function pass(...actions: ProposalAction[]) {
  await world.pass(actions)
  await world.settled()
  return (await social.take(world.hosts[0])).filter(({ id }) => !id.includes('/proposals/'))
}

describe('a vote on the real contract', () => {
  it('is announced in both shapes as it opens and as it is decided, with its tally, height and document', async () => {
    const { id, decision } = await world.pass(
      [{ set_power: { member: world.members.carol.did, power: 2 } }],
      'A <b> vote',
    )
    await world.settled()
    const got = await social.take(world.hosts[0])
    const url = `${group}/proposals/${id}`
    const ids = [`${url}/announce`, `${url}/share`, `${url}/decision/announce`, `${url}/decision/share`]
    expect(got.map((activity) => activity.id)).toEqual(ids)

    const [opened, decided] = [got[0].object.object, got[2].object.object]
    expect(opened.content).toContain('<li>Set the voting power of carol to 2</li>')
    expect(opened.content).toContain('Opened by alice')
    expect(decided).toMatchObject({
      attributedTo: `${group}/governance`,
      outcome: 'passed',
      blockHeight: decision.height,
    })
    expect(decided.content).toContain(`Proposal ${id} passed: A &lt;b&gt; vote`)
    expect(decided.content).toContain(`${decided.tally.yes} yes`)
    expect(decided.content).toContain(`href="${decided.documentVersion}"`)
    expect((await (await fetch(decided.documentVersion)).json()).decisions.at(-1)).toMatchObject({ proposal: id })
    // The embedded chain proves nothing.
    expect(decided.receipt).toBeUndefined()
    // Only the wrapped copy is named.
    const notes = [opened, decided].map(({ name: _, ...note }) => note)
    for (const note of notes) expect(await fetchObject(note.id)).toMatchObject(note)
    expect((await fetchObject(decided.context)).orderedItems).toEqual(notes)
    expect((await fetchObject(decided.thread)).orderedItems).toEqual(notes.toReversed())
  })

  it('says so when it fails', async () => {
    const { alice, bob, carol } = world.members
    const id = await holdVote(world.community, alice, { title: 'Pave it', actions: [] }, [
      [carol, 'no'],
      [bob, 'no'],
    ])
    await world.settled()
    const [, , { object }] = await social.take(world.hosts[0])
    expect(object.object).toMatchObject({ name: `Proposal ${id} rejected: Pave it`, outcome: 'rejected' })
  })

  it('updates the Group when it changes the rules', async () => {
    const got = await pass({ set_rules: { rules: ['Dig.'] } })
    expect(got.map(shapeOf)).toEqual(['Announce Update Group', 'Update Group'])
    expect(got[1].object.summary).toContain('<li>Dig.</li>')
  })

  it('tells Lemmy of a new enforcer, of a ban and of its end', async () => {
    const { did } = world.members.carol
    const carol = `${group}/members/carol`
    const [added] = await pass({ appoint: { member: did, office: 'enforcer' } })
    expect(added.object).toMatchObject({ type: 'Add', object: carol, target: `${group}/moderators` })
    expect((await fetchObject(`${group}/moderators`)).orderedItems).toContain(carol)
    const target = `${social.origin}/users/troll`
    const [banned] = await pass({ ban: { of: 'guest', target, reason: 'Spam' } })
    expect(banned.object).toMatchObject({ type: 'Block', object: target, target: group, summary: 'Spam' })
    const [unbanned] = await pass({ unban: { of: 'guest', target } })
    expect(unbanned.object).toMatchObject({ type: 'Undo', object: { id: banned.object.id } })
  })
})

it("pages the Group's outbox through votes and posts, newest first, each once", async () => {
  const me = { community: await world.client(), identity: world.members.alice }
  for (let n = 0; n < 25; n++) await post(me, { text: `Post ${n}` })
  await world.pass()
  await world.settled()
  await social.take(world.hosts[0])
  const outbox = await (await fetch(`${group}/outbox`)).json()
  const notes = []
  for (let url = outbox.first; url !== undefined; ) {
    const page = await (await fetch(url)).json()
    notes.push(...page.orderedItems.map(({ object }) => object.object))
    url = page.next
  }
  expect(outbox.totalItems).toBe(25 + 2 * world.community.view().summary.proposals)
  expect([notes.length, new Set(notes.map(({ id }) => id)).size]).toEqual([outbox.totalItems, outbox.totalItems])
  const times = notes.map(({ published }) => Date.parse(published))
  expect(times).toEqual(times.toSorted((a, b) => b - a))
})

describe('a host that starts empty', () => {
  it('serves old decisions, and delivers only new ones', async () => {
    const late = await world.startHost(1)
    const newcomer = await startWatching()
    await newcomer.follow(`${late.url}/c/garden`)
    expect(await fetchObject(`${late.url}/c/garden/proposals/1/decision`)).toMatchObject({ outcome: 'passed' })
    const { id } = await world.pass()
    await world.settled()
    const notes = (await newcomer.take(late)).flatMap(({ object }) => object.object?.proposal ?? [])
    expect(notes).toEqual([id, id])
    await newcomer.close()
  })

  it('gets the followers of a host that the members vote off the list', async () => {
    const accounts = ['', '/members/alice']
    await social.follow(`${group}/members/alice`)
    await social.take(world.hosts[0])
    await world.pass([{ set_seed_hosts: { hosts: [world.urls[1]] } }])
    const moves = () => social.delivered.filter(({ type }) => type === 'Move')
    await eventually(() => expect(moves()).toHaveLength(2))
    for (const path of accounts) {
      const [old, target] = [group + path, `${world.urls[1]}/c/garden${path}`]
      expect(moves().find(({ actor }) => actor === old)).toMatchObject({ object: old, target })
      expect(await fetchObject(old)).toMatchObject({ movedTo: target })
      expect((await fetchObject(target)).alsoKnownAs).toContain(old)
    }
  })
})
