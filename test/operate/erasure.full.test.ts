// Three host processes, real contracts and the command. Afterwards every file of every host is searched for the bytes.
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { leftovers } from '../support/hosts/leftovers.ts'
import { startWorld, type World } from '../support/world.ts'

const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 200 })
const hosts: Awaited<ReturnType<World['spawnHost']>>[] = []
let world: World
beforeAll(async () => {
  world = await startWorld({ hosts: 0, seeds: 3, charter: { contentKinds: ['text', 'image', 'document'] } })
  hosts.push(...(await Promise.all([0, 1, 2].map((index) => world.spawnHost(index)))))
})
afterAll(() => world?.stop())

const fora = (...args: string[]) => world.json([...args, '--host', world.urls[0]])
const left = (index: number, words: string[]) => leftovers(join(world.dir, `host-${index}`), words)
const ask = async (index: number, path: string) =>
  (await fetch(`${world.urls[index]}/api/v1/communities/${world.did}/${path}`)).json()

it('leaves no byte of what was deleted, edited or erased: not after an absent host returns, an import or a restore', async () => {
  writeFileSync(join(world.dir, 'a.gif'), `GIF89a${' picture-okapi'.repeat(2000)}`)
  writeFileSync(join(world.dir, 'a.pdf'), '%PDF-1.7 minutes-tapir')
  const picture = ['--image', 'a.gif', '--alt', 'alt-wombat', '--as', 'carol']
  const deleted = await fora('post', 'text-zebra', '--title', 'title-ibex', '--pdf', 'a.pdf')
  const edited = await fora('reply', deleted.id, 'text-quokka')
  const removed = await fora('post', 'text-narwhal', ...picture)
  const words = ['okapi', 'tapir', 'wombat', 'zebra', 'ibex', 'quokka', 'narwhal']
  for (const index of [0, 1, 2]) await eventually(() => left(index, words)).toEqual(words)
  await fora('export', 'before.jsonl')
  await world.json(['backup', 'before.sqlite', '--dir', 'host-1'])
  await hosts[2].stop('SIGKILL')

  await fora('report', removed.id, '--reason', 'reason-gecko')
  expect((await fora('reports', '--as', 'bob')).items).toMatchObject([{ reason: 'reason-gecko' }])
  await fora('delete', deleted.id)
  await fora('edit', edited.id, 'text-axolotl')
  await fora('edit', edited.id, 'The last word')
  await fora('ban', '--post', removed.id, '--reason', 'Unlawful', '--as', 'bob')
  await fora('erase', removed.id, '--as', 'bob')
  words.push('axolotl', 'gecko')
  for (const index of [0, 1]) await eventually(() => left(index, words)).toEqual([])

  await world.spawnHost(2)
  await fora('import', 'before.jsonl')
  expect((await world.fora(['post', 'Again', ...picture])).stderr).toContain('cannot be posted again')
  await hosts[1].stop()
  rmSync(join(world.dir, 'host-1'), { recursive: true })
  await world.json(['restore', 'before.sqlite', '--dir', 'host-1'])
  await Promise.all([world.spawnHost(1), world.spawnHost(3)])
  for (const index of [0, 1, 2, 3]) {
    const texts = async () => (await ask(index, `posts/${deleted.id}/thread`)).items.map(({ content }) => content?.text)
    await eventually(texts).toEqual(['The last word'])
    await eventually(() => [index, ...left(index, words)]).toEqual([index])
  }

  expect((await fora('thread', edited.id)).replies).toMatchObject([{ content: { text: 'The last word' } }])
  expect((await fora('export', 'after.jsonl')).missing).toEqual({ objects: [], images: [] })
  await world.json(['backup', 'after.sqlite', '--dir', 'host-0'])
  for (const file of ['after.jsonl', 'after.sqlite']) {
    expect(readFileSync(join(world.dir, file), 'latin1')).not.toMatch(new RegExp(words.join('|')))
  }
  expect(await fora('import', 'after.jsonl')).toMatchObject({ stored: 0, refused: [] })
})

it("publishes a phone's photo without its place", async () => {
  await fora('post', 'Plot', '--image', join(process.cwd(), 'test/fixtures/pictures/located.jpg'), '--alt', 'Leeks')
  const [{ url }] = (await ask(0, 'feed')).items[0].content.images
  expect(await (await fetch(url)).text()).toMatch(/^(?!.*SECRET).*JFIF/s)
})

it('takes a post off one running host with one command', async () => {
  const { id } = await fora('post', 'text-marmot')
  const result = await world.json([
    'takedown',
    `${world.urls[0]}/c/garden/posts/${id}`,
    '--reason',
    'Order 12',
    '--dir',
    'host-0',
  ])
  expect([result.erased, left(0, ['marmot']), left(2, ['marmot'])]).toEqual([true, [], ['marmot']])
  const page = await fetch(`${world.urls[0]}/c/garden/posts/${id}`, { headers: { accept: 'text/html' } })
  expect(await page.text()).toMatch(/operator has taken this post off this host.*Order 12/)
})
