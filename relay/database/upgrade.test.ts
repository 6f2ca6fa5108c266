// test/fixtures/host-1.sqlite.gz is what a host of the first release held while a follower's server was down, less its
// actors' private keys.
import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import Sqlite from 'better-sqlite3'
import { expect, it, onTestFinished } from 'vitest'
import { scratchFiles } from '../../test/support/scratch-files.ts'
import { DeliveryStore } from '../federation/delivery/store.ts'
import { migrations } from './migrations.ts'
import { type Database, openDatabase } from './open.ts'
import { Sql } from './statements.ts'

const write = scratchFiles()
const released = gunzipSync(readFileSync('test/fixtures/host-1.sqlite.gz'))

function opened(db: Database) {
  onTestFinished(() => void db.close())
  return db
}

const schemaOf = (db: Database) => db.prepare('SELECT name, sql FROM sqlite_schema ORDER BY name').all()

it('has, as migration 1, the very schema that the first release wrote', () => {
  const old = opened(new Sqlite(write('same', released)))
  expect(schemaOf(opened(openDatabase(':memory:', migrations.slice(0, 1))))).toEqual(schemaOf(old))
})

it("brings that release's database to today's schema, with its posts, followers and queues", () => {
  const old = opened(new Sqlite(write('before', released)))
  const db = opened(openDatabase(write('after', released)))
  expect(schemaOf(db)).toEqual(schemaOf(opened(openDatabase(':memory:'))))
  expect([db.pragma('integrity_check', { simple: true }), db.pragma('foreign_key_check')]).toEqual(['ok', []])
  const rows = (from: Database, table: string) => from.prepare(`SELECT * FROM ${table}`).all()
  for (const table of ['objects', 'guest_posts', 'followers']) {
    expect(rows(old, table).length, table).toBeGreaterThan(0)
    expect(rows(db, table)).toMatchObject(rows(old, table))
  }
  const [{ url, due }] = rows(old, 'wanted_posts')
  expect(rows(db, 'post_fetches')).toMatchObject([{ url, due }])

  const store = new DeliveryStore(new Sql(db))
  const [{ address }] = store.addresses()
  const waiting = store.waitingFor(address, 0, 10)
  expect(waiting.map(({ item }) => store.activityOf(item))).toEqual(
    rows(old, 'parcels').map(({ activity }) => activity),
  )
  for (const delivery of waiting) store.finish(delivery)
  store.flush()
  expect([waiting.length, rows(db, 'queued_activities')]).toEqual([2, []])
})
