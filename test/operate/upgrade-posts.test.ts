// test/fixtures/host-1-posts.sqlite.gz is what a host of the first release held, less its keys, after members had
// deleted "zebra" with its picture, edited a post twice, reported and removed "narwhal", and passed "Quiet hours".
import { readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { gunzipSync } from 'node:zlib'
import Sqlite from 'better-sqlite3'
import { pino } from 'pino'
import { expect, it, onTestFinished } from 'vitest'
import { startEmbeddedChain } from '../../localnet/embedded/start.ts'
import { localHostConfig } from '../../localnet/local-host.ts'
import { startHost } from '../../relay/host.ts'
import { leftovers } from '../support/hosts/leftovers.ts'
import { scratchFiles } from '../support/scratch-files.ts'

const write = scratchFiles()

it('erases what the first release kept, finds what it held, and tells nobody of the past', async () => {
  const file = write('host.sqlite', gunzipSync(readFileSync('test/fixtures/host-1-posts.sqlite.gz')))
  const old = new Sqlite(file)
  const did = old.prepare('SELECT did FROM logs JOIN communities ON log = id').pluck().get() as string
  const changes = old.prepare('SELECT count(*) FROM post_changes').pluck().get()
  old.close()
  const words = ['zebra', 'okapi', 'quokka', 'narwhal']
  expect(leftovers(dirname(file), words)).toEqual(words)

  // Its chain is gone, so the host goes by what it holds.
  const chain = await startEmbeddedChain()
  await chain.stop()
  const config = { ...localHostConfig(chain, did, dirname(file), 0, 1), allowHosts: [] }
  const { context, jobs, stop } = await startHost(config, { log: pino({ level: 'silent' }) })
  onTestFinished(stop)
  const community = context.communities.get(did)
  const { read, threads, store } = jobs.posts
  const texts = ({ items }) => items.map(({ content }) => content.text)

  await expect.poll(() => leftovers(dirname(file), words), { timeout: 20_000 }).toEqual(['narwhal'])
  expect(texts(read.search(community, 'strasse'))).toEqual(['Die Straße'])
  expect(read.searchGovernance(community, 'quiet').proposals).toEqual([1])
  expect([texts(read.feed(community)), texts(threads.active(community))]).toEqual([
    ['last words', 'Die Straße'],
    ['Die Straße', 'last words'],
  ])
  expect(read.reports(community).items).toMatchObject([{ reason: 'spam' }])
  const count = (table) => store.sql.value(`SELECT count(*) FROM ${table}`)
  expect([count('post_changes'), count('notifications')]).toEqual([changes, 0])
})
