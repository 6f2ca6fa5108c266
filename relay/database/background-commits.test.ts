import { statSync } from 'node:fs'
import Sqlite from 'better-sqlite3'
import { expect, it } from 'vitest'
import { scratchFiles } from '../../test/support/scratch-files.ts'
import { BackgroundCommits } from './background-commits.ts'
import { openDatabase } from './open.ts'

const write = scratchFiles()

it("keeps every commit, bounds the log, and leaves the connection's settings as they were", async () => {
  const file = write('host.sqlite', '')
  const db = openDatabase(file, ['CREATE TABLE numbers (n INTEGER) STRICT'])
  const commits = new BackgroundCommits(db)
  const add = () => commits.commit(() => db.exec('INSERT INTO numbers VALUES (1)'))
  for (let round = 0; round < 45; round++) await Promise.all(Array.from({ length: 100 }, add))
  await expect(commits.commit(() => db.exec('nonsense'))).rejects.toThrow()
  await commits.stop()
  expect(statSync(`${file}-wal`).size).toBeLessThan(2500 * 4096)
  expect(['synchronous', 'wal_autocheckpoint'].map((name) => db.pragma(name, { simple: true }))).toEqual([2, 10_000])
  const other = new Sqlite(file)
  expect(other.prepare('SELECT count(*) FROM numbers').pluck().get()).toBe(4500)
  for (const each of [other, db]) each.close()
})
