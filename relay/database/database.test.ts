import { readFileSync, statSync, truncateSync } from 'node:fs'
import { dirname, join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { describe, expect, it } from 'vitest'
import { scratchFiles } from '../../test/support/scratch-files.ts'
import { backUp, restore } from './backup.ts'
import { lockDirectory } from './lock.ts'
import { migrations } from './migrations.ts'
import { databaseFile, openDatabase } from './open.ts'

const write = scratchFiles()
const at = (name: string) => join(dirname(write('empty', '')), name)

describe('migrations', () => {
  const first = 'CREATE TABLE notes (text TEXT); INSERT INTO notes VALUES (1)'
  const second = "ALTER TABLE notes ADD COLUMN author TEXT DEFAULT 'nobody'"

  it('run once each, in order, and keep the data', () => {
    openDatabase(at('old'), [first]).close()
    openDatabase(at('old'), [first, second]).close()
    const db = openDatabase(at('old'), [first, second])
    expect(db.prepare('SELECT * FROM notes').all()).toEqual([{ text: '1', author: 'nobody' }])
    expect(db.pragma('user_version', { simple: true })).toBe(2)
    db.close()
  })

  it('leave a database as the earlier release had it when one fails', () => {
    expect(() => openDatabase(at('failing'), [first, 'DELETE FROM notes; NONSENSE'])).toThrow('Cannot open')
    const db = openDatabase(at('failing'), [first])
    expect(db.prepare('SELECT count(*) FROM notes').pluck().get()).toBe(1)
    db.close()
  })

  it('refuse a database from a newer release, and leave it untouched', () => {
    const file = databaseFile(at('newer'))
    openDatabase(file, [...migrations, first]).close()
    const before = readFileSync(file)
    for (const use of [
      () => openDatabase(file),
      () => restore(file, at('none')),
      () => backUp(at('newer'), at('none')),
    ]) {
      expect(use).toThrow(/comes from a newer Fora .* Upgrade Fora/)
    }
    expect(readFileSync(file).equals(before)).toBe(true)
  })

  it("refuse another program's database, and a file that is none", () => {
    new Sqlite(at('foreign')).exec(first).close()
    expect(() => openDatabase(at('foreign'))).toThrow('is not a Fora database')
    expect(() => openDatabase(write('text', 'port: 8080\n'.repeat(20)))).toThrow('not a database')
  })
})

describe('a backup', () => {
  it('holds what is committed, even if only in the journal, and only its owner can read it', () => {
    const db = openDatabase(databaseFile(at('live')))
    db.exec("INSERT INTO origin VALUES ('committed'); BEGIN; INSERT INTO origin VALUES ('under way')")
    backUp(at('live'), at('copy'))
    expect(() => restore(databaseFile(at('live')), at('restored'))).toThrow("a host's own database")
    db.close()
    restore(at('copy'), at('restored'))
    const restored = openDatabase(databaseFile(at('restored')))
    expect(restored.prepare('SELECT url FROM origin').pluck().all()).toEqual(['committed'])
    restored.close()
    for (const file of [at('copy'), databaseFile(at('restored'))]) expect(statSync(file).mode & 0o077).toBe(0)
  })

  it('replaces nothing, and is refused when cut short', () => {
    openDatabase(databaseFile(at('kept'))).close()
    backUp(at('kept'), at('whole'))
    expect(() => backUp(at('kept'), at('whole'))).toThrow('exists already')
    expect(() => backUp(at('kept'), at('no/such/folder'))).toThrow('Cannot back up to')
    expect(() => restore(at('whole'), at('kept'))).toThrow('already holds a database')
    truncateSync(at('whole'), statSync(at('whole')).size / 2)
    expect(() => restore(at('whole'), at('half'))).toThrow(/malformed|damaged/)
  })
})

it('lets one host at a time into a directory', () => {
  const unlock = lockDirectory(at('locked'))
  expect(() => lockDirectory(at('locked'))).toThrow('already running')
  unlock()
  lockDirectory(at('locked'))()
  expect(() => lockDirectory(write('file', ''))).toThrow('Cannot write in the directory')
})
