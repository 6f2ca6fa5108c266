import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { startScriptedPeer } from '../../test/support/fediverse/scripted-peer.ts'
import { startWorld, type World } from '../../test/support/world.ts'

let world: World
beforeAll(async () => {
  world = await startWorld()
  writeFileSync(join(world.dir, 'leeks.png'), Buffer.from('89504e470d0a1a0a01', 'hex'))
})
afterAll(() => world.stop())

const as = (handle: string, ...args: string[]) => world.json([...args, '--as', handle])
const texts = async (handle: string, ...args: string[]) =>
  (await as(handle, ...args)).items.map(({ content, text }) => content?.text ?? text)
const failure = async (...args: string[]) => {
  const { status, stderr } = await world.fora(args)
  return `${status} ${stderr}`
}

it('posts, answers, edits, likes, reports and deletes', async () => {
  const { id } = await as(
    'alice',
    'post',
    'Grow **leeks**',
    '--title',
    'Leeks',
    '--image',
    'leeks.png',
    '--alt',
    'A leek',
  )
  const reply = await world.json(['reply', id.slice(0, 18), '-', '--as', 'carol'], { stdin: 'No\r\n\x1b[2Jway\n' })
  await as('alice', 'reply', `${world.urls[0]}/c/garden/posts/${reply.id}`, 'Why not?')
  await as('alice', 'edit', id, 'Grow onions')
  await as('bob', 'like', id)
  const { stdout } = await world.fora(['thread', reply.id])
  expect(stdout).toMatch(/@alice .* edited, 2 replies, 1 like\n│ # Leeks\n│ Grow onions\n│ \[image: A leek\]/)
  expect(stdout).toMatch(/\n {2}│ No\n {2}│ \\u001b\[2Jway\n\n {4}\w+ {2}@alice/)
  expect(await texts('bob', 'search', 'onion*')).toEqual(['Grow onions'])

  await as('alice', 'report', reply.id, '--reason', 'Rude')
  expect((await as('bob', 'reports')).items).toMatchObject([{ reason: 'Rude', reporter: { handle: 'alice' } }])
  expect(await failure('reports')).toMatch(/^1 .*Only enforcers/)
  expect(await failure('delete', reply.id)).toMatch(/^1 .*Only its author/)
  await as('bob', 'ban', '--post', reply.id.slice(0, 18), '--reason', 'Rude')
  expect((await world.fora(['thread', id])).stdout).toContain('[removed by an enforcer]')
  await as('carol', 'delete', reply.id)
  expect((await world.fora(['thread', id])).stdout).toMatch(/\[deleted by its author\][\s\S]*Why not/)
})

it('follows members and outside accounts, and keeps a profile', async () => {
  const peer = await startScriptedPeer()
  const gus = peer.account('gus')
  await as('carol', 'post', 'By Carol')
  await as('bob', 'follow', '@Carol')
  await as('bob', 'follow', gus.id)
  await as('bob', 'profile', '--name', 'Bob B')
  await as('bob', 'profile', '--summary', 'Weeds')
  expect(await texts('bob', 'feed', '--following')).toEqual(['By Carol'])
  await expect.poll(() => peer.delivered, { timeout: 20_000 }).toMatchObject([{ type: 'Follow', object: gus.id }])
  await as('bob', 'unfollow', 'carol')
  expect(await as('alice', 'profile', 'bob')).toMatchObject({
    profile: { name: 'Bob B', summary: 'Weeds' },
    follows: [gus.id],
  })
  await peer.close()
})

it('sends a message that both sides read, and nobody else', async () => {
  await as('alice', 'dm', 'carol', 'Only for you')
  const inboxes = await Promise.all(['alice', 'carol', 'bob'].map((handle) => texts(handle, 'inbox')))
  expect(inboxes).toEqual([['Only for you'], ['Only for you'], []])
})

it('names the cause of a wrong call or a refusal', async () => {
  writeFileSync(join(world.dir, 'notes.png'), '<svg/>')
  expect(await failure('post', 'x', '--image', 'leeks.png')).toMatch(/^2 .*--alt/)
  expect(await failure('post', 'x', '--image', 'notes.png', '--alt', 'x')).toMatch(/^1 .*notes.png: .*not a PNG/)
  expect(await failure('post', ' ')).toMatch(/^1 .*needs a text/)
  expect(await failure('post', 'x'.repeat(20_001))).toMatch(/^1 .*20000/)
  expect(await failure('reply', 'proposal-9', 'x')).toMatch(/^1 .*no "proposal-9"/)
  expect(await failure('like', '../feed')).toMatch(/^1 .*not a post's id/)
  expect(await failure('dm', 'nobody', 'x')).toMatch(/^1 .*"nobody" is not a member/)
  expect(await failure('feed', '--after', 'x')).toMatch(/^2 .*--after: expected/)
  expect(await failure('feed', '--limit', '0')).toMatch(/^2 .*1 to 100/)
})

it('exports a file that shows any change or loss, however it is saved', async () => {
  await as('alice', 'post', 'Grüße 🌱', '--image', 'leeks.png', '--alt', 'A leek')
  const { file, objects, missing } = await as('alice', 'export')
  expect(missing).toEqual({ objects: [], images: [] })
  expect(await failure('export')).toMatch(/^1 .*exists already/)
  const text = readFileSync(file, 'utf8')
  const load = (content: string | Buffer, ...args: string[]) => {
    writeFileSync(join(world.dir, 'copy.jsonl'), content)
    return world.fora(['import', 'copy.jsonl', ...args])
  }
  const windows = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n\r\n')}`, 'utf16le')
  expect((await load(windows)).stdout).toContain(`0 objects stored, ${objects} there already, 0 refused`)
  expect((await load(text.replace('Grüße', 'Gruss'))).stderr).toMatch(/Line \d+ .*forged or altered/)
  expect((await load(text.replace(/.*\n$/, ''))).stderr).toContain('Was it copied whole?')
  expect((await load(text.slice(0, -9))).stderr).toContain('cut off')
  expect((await load(text.replace(/"version":\d/, '"version":3'))).stderr).toContain('newer Fora')
  expect((await load(text, '--as', 'bob')).stderr).toContain('Act as that identity')
})
