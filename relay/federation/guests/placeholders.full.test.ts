import { afterEach, beforeEach, expect, it } from 'vitest'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { type InboxFixture, startInboxFixture } from '../../../test/support/fediverse/inbox-fixture.ts'
import { eventually } from '../../../test/support/fediverse/publishing-fixture.ts'

let fixture: InboxFixture

beforeEach(async () => {
  fixture = await startInboxFixture()
})
afterEach(async () => {
  await fixture.stop()
  expect(fixture.errors).toEqual([])
})

/** Ada's post, two guests' replies below each other, and Ada's answer to the second. */
async function conversation() {
  const [thread, guest] = [await fixture.thread(), fixture.guest()]
  const first = guest.note({ inReplyTo: thread.url, content: 'First', published: '2026-01-01T00:00:00Z' })
  const second = guest.note({ inReplyTo: first.id, content: 'Second', published: '2026-01-02T00:00:00Z' })
  for (const object of [first, second]) await guest.send(fixture.inbox, { type: 'Create', object })
  const answer = await fixture.ada.post('Answer', { parent: guestPostId(second.id) })
  await fixture.host.send(answer)
  const places = (on) => thread.replies(on).map(({ id, parent, depth }) => [id, parent, depth])
  return { thread, guest, notes: [first, second], answer, places }
}

it.each([
  ['are deleted', 410],
  ['are on a server that is down', 503],
])("keeps a member's answer in its place on a new host, when the guests' posts above it %s", async (_, status) => {
  const { thread, guest, notes, places } = await conversation()
  for (const { id } of notes) fixture.social.served.set(id, () => new Response(null, { status }))
  if (status === 410) for (const { id } of notes) await guest.send(fixture.inbox, { type: 'Delete', object: id })
  const late = await fixture.addHost()
  await eventually(() => expect(thread.texts(late)).toEqual([undefined, undefined, 'Answer']))
  expect(places(late)).toEqual(places(fixture.host))
  expect(thread.replies(late)[0].awaiting).toBe('server')
  if (status === 410) return
  for (const note of notes) fixture.social.serve(note)
  await eventually(() => expect(thread.texts(late)).toEqual(['First', 'Second', 'Answer']))
})

it('shows an answer whose parent no host knows, and moves it into its thread when the parent turns up', async () => {
  const [thread, guest] = [await fixture.thread(), fixture.guest()]
  const note = guest.note({ inReplyTo: thread.url, published: '2026-01-01T00:00:00Z' })
  await fixture.host.copy(await fixture.ada.post('Answer', { parent: guestPostId(note.id) }))
  await eventually(async () => expect(await fixture.host.texts(`members/${fixture.ada.did}/posts`)).toContain('Answer'))
  expect(await fixture.host.texts()).toEqual(['Leeks'])
  await guest.send(fixture.inbox, { type: 'Create', object: note })
  expect(thread.replies()).toMatchObject([{ depth: 1 }, { depth: 2, content: { text: 'Answer' } }])
  expect(thread.replies()[1].outside).toBeUndefined()
})
