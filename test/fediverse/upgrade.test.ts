// test/fixtures/host-1-guests.sqlite.gz is what a host of the first release held, less its keys, after a guest had
// answered "Leeks", a member had answered that guest's own post, and the host had been told of that post's deletion.
import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { expect, it, onTestFinished } from 'vitest'
import { ScriptedCommunity } from '../support/hosts/scripted-community.ts'
import { startScriptedHost } from '../support/hosts/scripted-host.ts'
import { scratchFiles } from '../support/scratch-files.ts'

const write = scratchFiles()

it("keeps followed accounts' threads out of the feed, and guests' replies, follows and fetches as they were", async () => {
  const script = new ScriptedCommunity()
  const ada = script.member('ada')
  const file = write('host.sqlite', gunzipSync(readFileSync('test/fixtures/host-1-guests.sqlite.gz')))
  const host = await startScriptedHost(script, { file })
  onTestFinished(host.stop)
  const { read, store } = host.posts
  const outline = ({ items }) => items.map(({ content, outside = false }) => [content.text, outside]).sort()
  expect(outline(read.feed(host.community))).toEqual([['Leeks', false]])
  expect(outline(read.timeline(host.community, ada.did))).toEqual([
    ['A reply', false],
    ['Elsewhere', true],
  ])
  expect(outline(read.byAuthor(host.community, ada.did))).toEqual([
    ['An answer there', true],
    ['Leeks', false],
  ])
  expect([
    store.sql.values('SELECT said FROM post_fetches'),
    store.sql.values('SELECT refused FROM sent_follows'),
  ]).toEqual([[1], [0]])
})
