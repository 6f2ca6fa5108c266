// A real fediverse server, judged by what its users see.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { onSnac, type Snac, type SnacUser, startSnac } from '../support/fediverse/snac.ts'
import { startWorld, type World } from '../support/world.ts'

function stage(chain: 'embedded' | 'wasmd') {
  const on = {} as { world: World; snac: Snac; sam: SnacUser; address: string }
  beforeAll(async () => {
    on.world = await startWorld({ chain })
    on.snac = await startSnac(on.world.urls[0])
    on.sam = await on.snac.addUser('sam')
    on.address = `garden@${new URL(on.world.urls[0]).host}`
    await on.sam.follow(on.address)
  })
  afterAll(() => Promise.all([on.snac?.stop(), on.world?.stop()]))
  return on
}

const textsOf = (posts) => posts.map(({ content }) => content?.text)

/** Waits for a guest's thread, and gives its id. */
const heldThread = (world: World, text: string): Promise<string> =>
  onSnac(async () => {
    const { items } = await world.json(['held', '--as', 'bob'])
    expect(textsOf(items).join()).toContain(text)
    return items.find(({ content }) => content.text.includes(text)).id
  })

describe.each(['embedded', 'wasmd'] as const)('on the %s chain', (chain) => {
  const on = stage(chain)

  it("puts a decision into a snac user's home timeline, with the document at its height", async () => {
    const { world, sam } = on
    const { proposal } = await world.json(['propose', '--title', 'Compost', '--add-rule', 'Turn the heap.'])
    await sam.sees(`Proposal ${proposal}: Compost`)
    await world.json(['vote', `${proposal}`, 'yes', '--as', 'alice'])
    const { height } = await world.json(['vote', `${proposal}`, 'yes', '--as', 'bob'])
    const { content } = await sam.sees(`Proposal ${proposal} passed: Compost`)
    const [link] = content.match(new RegExp(`http[^"]*\\?versionId=${height}(?=")`))
    expect((await (await fetch(link)).json()).rules).toEqual(['Be kind.', 'Turn the heap.'])
  })

  it('lets that user start a thread and mention a member, and tells them of the answer', async () => {
    const { world, sam } = on
    await sam.post('@garden@127.0.0.1 When do I sow leeks? @alice_garden@127.0.0.1 may know.')
    await sam.isToldOf('once a moderator has let it in')
    expect((await world.json(['feed'])).items).toEqual([])
    const id = await heldThread(world, 'When do I sow leeks?')
    await world.json(['let-in', id, '--as', 'bob'])
    expect((await world.json(['feed'])).items).toMatchObject([{ id, content: { author: { handle: sam.address } } }])
    await onSnac(async () =>
      expect((await world.fora(['notifications'])).stdout).toContain(`${sam.address} mentioned you`),
    )
    await world.json(['reply', id, 'In March.'])
    await sam.isToldOf('In March.')
  })
})

describe('a snac user', () => {
  const on = stage('embedded')
  let elsewhere: Snac
  let tess: SnacUser
  beforeAll(async () => {
    elsewhere = await startSnac(on.world.urls[0])
    tess = await elsewhere.addUser('tess')
    await tess.follow(on.address)
  })
  afterAll(() => elsewhere?.stop())

  const contentsFor = async (user: SnacUser) => (await user.home()).map(({ content }) => content).join('\n')

  it('sees a titled post with its pictures, warning and hashtag, then its edit, and then nothing of it', async () => {
    const { world, sam } = on
    const png = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=='
    writeFileSync(join(world.dir, 'slug.png'), Buffer.from(png, 'base64'))
    const extras = ['--title', 'Pests', '--warning', 'slugs <3', '--image', 'slug.png', '--alt', 'A slug']
    const { id } = await world.json(['post', 'They ate the #leeks.', ...extras])
    expect(await sam.sees('<strong>Pests</strong>')).toMatchObject({
      spoiler_text: 'slugs <3',
      media_attachments: [{ description: 'A slug' }],
      tags: [{ name: expect.stringContaining('leeks') }],
    })
    await world.json(['edit', id, 'They ate the onions.'])
    await sam.sees('They ate the onions.')
    await world.json(['delete', id])
    await onSnac(async () => expect(await contentsFor(sam)).not.toContain('Pests'))
  })

  it('is told of a mention without following, and reaches a member by one', async () => {
    const { world, snac } = on
    const stranger = await snac.addUser('stranger')
    await world.json(['post', `Ask @${stranger.address} about bees.`])
    await stranger.isToldOf('about bees')
    await stranger.post('@carol_garden@127.0.0.1 Nice hives!', { spoiler_text: '<bees>' })
    await onSnac(async () => {
      const { items } = await world.json(['feed', '--following', '--as', 'carol'])
      expect(items).toMatchObject([{ content: { text: expect.stringContaining('Nice hives!'), warning: '<bees>' } }])
    })
  })

  it('learns why a private message to a member did not arrive', async () => {
    await on.sam.post('@carol_garden@127.0.0.1 Psst', { visibility: 'direct' })
    await on.sam.isToldOf('takes no private or followers-only posts')
  })

  it("gets no reply into the home timeline, and nothing of another guest's that could not be called back", async () => {
    const { world, sam } = on
    const { id } = await world.json(['post', 'Who has seeds?'])
    await sam.post('Buy my seeds', { in_reply_to_id: (await sam.sees('Who has seeds?')).id })
    await onSnac(async () =>
      expect(textsOf((await world.json(['thread', id])).replies).join()).toContain('Buy my seeds'),
    )
    await world.json(['reply', id, 'I have some.', '--as', 'carol'])
    await world.json(['post', 'Last of all'])
    await tess.sees('Last of all')
    expect(await contentsFor(tess)).not.toMatch(/Buy my seeds|I have some/)
    const thread = await onSnac(async () => {
      const { descendants } = await tess.call(`/v1/statuses/${(await tess.sees('Who has seeds?')).id}/context`)
      expect(descendants).not.toEqual([])
      return descendants.map(({ content }) => content)
    })
    expect(thread).toEqual(['<p>I have some.</p>'])
  })

  it("sees and answers another server's guest's thread once it is let in, and loses it when it is removed", async () => {
    const { world, sam } = on
    await sam.post('@garden@127.0.0.1 Cheap tools here')
    const id = await heldThread(world, 'Cheap tools')
    await world.json(['let-in', id, '--as', 'bob'])
    await tess.post('How much?', { in_reply_to_id: (await tess.sees('Cheap tools here')).id })
    await onSnac(async () => expect(textsOf((await world.json(['thread', id])).replies)).toEqual(['How much?']))
    await world.json(['ban', '--post', id, '--reason', 'Selling', '--as', 'bob'])
    await onSnac(async () => expect(await contentsFor(tess)).not.toContain('Cheap tools'))
    expect(await contentsFor(sam)).toContain('Cheap tools')
  })
})
