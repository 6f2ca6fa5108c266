import { afterEach, beforeEach, expect, it } from 'vitest'
import { limits } from '../../protocol/limits.ts'
import { type Person, ScriptedCommunity } from '../../test/support/hosts/scripted-community.ts'
import { type ScriptedHost, startScriptedHost } from '../../test/support/hosts/scripted-host.ts'

const polyglot = Buffer.from('GIF89a<script>alert(1)</script>')
let script: ScriptedCommunity
let host: ScriptedHost
let alice: Person
let offset: number
beforeEach(async () => {
  script = new ScriptedCommunity()
  alice = script.member('alice')
  offset = 0
  host = await startScriptedHost(script, { now: () => Date.now() + offset })
})
afterEach(() => host.stop())

const upload = (body, as = alice) => host.ask('images', { as, body })

it('serves an image by its sniffed type, unable to run, only while its post is shown', async () => {
  const { hash, mediaType } = await upload(polyglot)
  const get = () => host.request(`/api/v1/images/${hash}`)
  expect((await get()).status).toBe(404)
  const post = await alice.post('', { images: [{ hash, mediaType, alt: 'A leek' }] })
  await host.send(post)
  const response = await fetch((await host.ask('feed')).items[0].content.images[0].url)
  expect(Buffer.from(await response.arrayBuffer())).toEqual(polyglot)
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'image/gif',
    'x-content-type-options': 'nosniff',
    'content-security-policy': "default-src 'none'; sandbox",
  })
  script.ban('post', post.id)
  await expect.poll(async () => (await get()).status).toBe(404)
  const exported = async (as) => (await host.request(`export/images/${hash}`, { as })).status
  expect([await exported(alice), await exported(script.member('bob'))]).toEqual([200, 404])
})

it('refuses what is no image, too large, or from someone who may not post it', async () => {
  expect((await upload(Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>'))).code).toBe('not_an_image')
  expect((await upload(new Uint8Array())).code).toBe('not_an_image')
  expect(() => host.media.images.add(new Uint8Array(limits.imageBytes.value + 1), {})).toThrow(/Scale it down/)
  expect((await upload(polyglot, script.person('eve'))).code).toBe('not_member')
  script.change('settings', '', { contentKinds: ['text'] })
  expect((await upload(polyglot)).code).toBe('kind_not_allowed')
})

it("erases a deleted post's images at once and unused ones later, and keeps a removed post's through the delay", async () => {
  const [deleted, removed] = await Promise.all(
    ['deleted', 'removed', 'unused'].map(async (alt) => {
      const { hash, mediaType } = await upload(Buffer.from(`GIF89a${alt}`))
      return alice.post('', { images: [{ hash, mediaType, alt }] })
    }),
  )
  script.ban('post', removed.id)
  await host.copy(deleted, removed)
  await host.copy(await alice.say({ kind: 'delete', post: deleted.id }))
  host.media.images.sweep()
  expect(host.context.db.prepare('SELECT hash FROM images').all()).toHaveLength(2)
  offset = 8 * 86_400_000
  host.media.images.sweep()
  expect(host.context.db.prepare('SELECT bytes FROM images').pluck().all().map(String)).toEqual(['GIF89aremoved'])
})

it('takes a PDF where the community allows it, and serves it only as a download', async () => {
  const pdf = Buffer.from('%PDF-1.7 <script>alert(1)</script>')
  expect((await upload(pdf)).code).toBe('kind_not_allowed')
  script.change('summary', '', { version: 2 })
  script.change('settings', '', { contentKinds: ['text', 'document'] })
  const { hash, mediaType } = await upload(pdf)
  await host.send(await alice.post('', { documents: [{ hash, mediaType, name: 'Protokoll "März"\r\nx: y.html' }] }))
  const response = await fetch((await host.ask('search?q=protokoll')).items[0].content.documents[0].url)
  expect(Buffer.from(await response.arrayBuffer())).toEqual(pdf)
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'application/pdf',
    'content-disposition': "attachment; filename*=UTF-8''Protokoll%20%20M%C3%A4rz%20x%20%20y%20html.pdf",
    'x-content-type-options': 'nosniff',
    'content-security-policy': "default-src 'none'; sandbox",
  })
  script.change('settings', '', { contentKinds: ['text'] })
  await expect.poll(async () => (await fetch(response.url)).status).toBe(404)
})
