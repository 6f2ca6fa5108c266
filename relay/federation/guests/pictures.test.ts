import { afterEach, beforeEach, expect, it } from 'vitest'
import { limits } from '../../../protocol/limits.ts'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { type InboxFixture, startInboxFixture } from '../../../test/support/fediverse/inbox-fixture.ts'

let fixture: InboxFixture

beforeEach(async () => {
  fixture = await startInboxFixture()
})
afterEach(async () => {
  await fixture.stop()
  expect(fixture.errors).toEqual([])
})

const png = Buffer.from('89504e470d0a1a0a01', 'hex')

function file(body: BodyInit = png, type = 'text/html') {
  const url = fixture.forum.newId()
  fixture.forum.served.set(url, () => new Response(body, { headers: { 'content-type': type } }))
  return url
}

async function replyWith(url: string, profile = {}) {
  const [thread, guest] = [await fixture.thread(), fixture.guest(fixture.social, profile)]
  const object = guest.note({
    inReplyTo: thread.url,
    attachment: { type: 'Document', mediaType: 'image/png', url, name: 'A <leek>' },
  })
  await guest.send(fixture.inbox, { type: 'Create', object })
  return { guest, thread, id: guestPostId(object.id), url: object.id, content: thread.replies()[0].content }
}

it("serves a guest's picture and avatar from the host, fetched once and only when asked for", async () => {
  const [picture, icon] = [file(), file()]
  const { content } = await replyWith(picture, { name: 'Sam', icon: { type: 'Image', url: icon } })
  expect(content).toMatchObject({ html: 'Hello', author: { name: 'Sam' }, images: [{ alt: 'A <leek>' }] })
  expect(fixture.forum.fetched).toEqual([])
  for (const url of [content.images[0].url, content.author.avatar]) {
    expect(new URL(url).origin).toBe(fixture.host.origin)
    for (const response of await Promise.all([fetch(url), fetch(url), fetch(url)])) {
      expect([response.headers.get('content-type'), Buffer.from(await response.arrayBuffer())]).toEqual([
        'image/png',
        png,
      ])
    }
  }
  expect(fixture.forum.fetched).toEqual([picture, icon])
})

it.each(['deleted', 'removed', 'banned'])('stops serving them once the post is %s', async (how) => {
  const { content, guest, id, url } = await replyWith(file(), { icon: file() })
  const statuses = () =>
    Promise.all([content.images[0].url, content.author.avatar].map(async (each) => (await fetch(each)).status))
  expect(await statuses()).toEqual([200, 200])
  if (how === 'deleted') await guest.send(fixture.inbox, { type: 'Delete', object: url })
  else fixture.script.ban(how === 'removed' ? 'post' : 'guest', how === 'removed' ? id : guest.id)
  await fixture.judged()
  expect(await statuses()).toEqual([404, 404])
})

it.each([
  ['no picture', () => file('<svg onload="alert(1)"/>', 'image/png'), 'not a PNG, JPEG, GIF or WebP'],
  ['too large', () => file(Buffer.concat([png, Buffer.alloc(limits.imageBytes.value)])), `${limits.imageBytes.value}`],
  ['at a name that leads to this machine', () => `https://inside.test:${fixture.forum.port}/a.png`, 'private address'],
])('refuses a file that is %s, and does not ask again at once', async (_, make, reason) => {
  const { content } = await replyWith(make())
  for (const _try of [1, 2]) {
    expect(await (await fetch(content.images[0].url)).json()).toMatchObject({
      status: 404,
      detail: expect.stringContaining(reason),
    })
  }
  expect(fixture.forum.fetched.length).toBeLessThan(2)
})

it('makes links of them in a community that allows no pictures', async () => {
  const picture = file()
  const { content, thread } = await replyWith(picture, { icon: file() })
  fixture.script.change('settings', '', { contentKinds: ['text'] })
  const { images, html, author } = thread.replies()[0].content
  expect([images, author.avatar, (await fetch(content.images[0].url)).status]).toEqual([[], undefined, 404])
  expect(html).toContain(`href="${picture}"`)
})
