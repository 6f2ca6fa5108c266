// SQLite picks an index without knowing the tables' sizes, and a wrong pick shows only in a large community.
import Sqlite from 'better-sqlite3'
import { expect, it, onTestFinished, vi } from 'vitest'
import { ScriptedCommunity } from '../../../test/support/hosts/scripted-community.ts'
import { startScriptedHost } from '../../../test/support/hosts/scripted-host.ts'

it('reads no whole community to store or show a post', async () => {
  const prepare = vi.spyOn(Sqlite.prototype, 'prepare')
  const script = new ScriptedCommunity()
  const [alice, bob] = [script.member('alice'), script.member('bob')]
  const host = await startScriptedHost(script)
  onTestFinished(host.stop)
  const { community, posts } = host
  const { read, guests } = posts

  const images = [{ hash: '0'.repeat(64), mediaType: 'image/png', alt: 'A leek' }]
  const first = await alice.say({ kind: 'post', text: 'leeks', images })
  const reply = await bob.say({ kind: 'post', text: 'onions', parent: first.id })
  const others = [
    alice.say({ kind: 'edit', post: first.id, text: 'more leeks' }),
    alice.say({ kind: 'follow', target: bob.did }),
    alice.say({ kind: 'profile', name: 'Alice' }),
    bob.say({ kind: 'like', post: first.id }),
    bob.say({ kind: 'report', post: first.id, reason: 'Spam' }),
    bob.say({ kind: 'message', to: [alice.did], envelope: '{}' }),
  ]
  for (const object of [reply, first, ...(await Promise.all(others))]) await host.send(object)
  const guest = { id: 'https://other.example/gus', handle: 'gus@other.example' }
  const post = { url: `${guest.id}/1`, author: guest, parent: first.id, published: 1, text: 'hi', html: 'hi' }
  guests.put(community, post, { news: true })
  guests.react(community, { kind: 'like', post: first.id, guest, activity: `${guest.id}/2` })

  const member = `members/${encodeURIComponent(alice.did)}`
  const lists = [
    'feed',
    'feed?order=active',
    `posts/${first.id}/thread`,
    `posts/${first.id}/thread?order=newest`,
    'search?q=leeks',
  ]
  for (const path of [...lists, `${member}/posts`, `${member}/statements`, 'timeline', 'inbox', 'export']) {
    expect((await host.ask(path, { as: alice })).items, path).not.toHaveLength(0)
  }
  expect(read.reports(community).items).toHaveLength(1)
  expect(read.threadSize(community, read.complete(community, first.id.slice(0, 18)))).toBe(2)
  expect([read.followers(community, bob.did), read.following(community, alice.did)]).toEqual([[alice.did], [bob.did]])
  guests.undo(community, guest.id, `${guest.id}/2`)
  guests.removeActor(community, guest.id)

  const texts = new Set(prepare.mock.calls.map(([text]) => text))
  prepare.mockRestore()
  const steps = [...texts].flatMap((text) =>
    host.context.db
      .prepare(`EXPLAIN QUERY PLAN ${text}`)
      .all(...(text.match(/\?/g) ?? []).map(() => null))
      .map(({ detail }) => `${detail} in ${text.replace(/\s+/g, ' ')}`),
  )
  const onLargeTables = steps.filter((step) =>
    /^(SCAN|SEARCH) (objects|posts|reply|guest_posts|statements|mailboxes) /.test(step),
  )
  expect(onLargeTables.length).toBeGreaterThan(30)
  const isWide = (step: string) => /^SCAN|\(community=\?( AND (kind=|parent>|root>)\?)?\)/.test(step)
  // That index holds only the removed posts that wait out the delay.
  expect(onLargeTables.filter((step) => isWide(step) && !step.includes('INDEX posts_to_erase'))).toEqual([])
})
