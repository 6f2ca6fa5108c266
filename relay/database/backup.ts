import {
  appendFileSync,
  chmodSync,
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import Sqlite from 'better-sqlite3'
import { ForaError, messageOf } from '../../protocol/errors.ts'
import { lockDirectory } from './lock.ts'
import { checkDatabase, type Database, databaseFile } from './open.ts'
import { inspectSoloChain, soloChainFile } from './solo-chain.ts'

/** A backup holds a solo chain's file in this table, in pieces. */
const chainTable = 'solo_chain_file'
const pieceBytes: number = 2 ** 22

/** Copies all that a host stores, as of one moment, while it runs. The copy holds the host's private keys. */
export function backUp(dir: string, file: string): void {
  if (existsSync(file)) throw new ForaError('conflict', 'file_exists', `${file} exists already. Choose a new name.`)
  const draft = `${file}.partial`
  inspectDatabase(databaseFile(dir), (db) => {
    try {
      rmSync(draft, { force: true })
      writeFileSync(draft, '', { mode: 0o600 })
      // Or the copy keeps stray duplicates of rows, which no erasure after a restore would reach.
      db.pragma('secure_delete = ON')
      db.prepare('VACUUM INTO ?').run(draft)
      // The chain comes second, so that the copy holds every entry that the host had read.
      inspectSoloChain(dir, (chain) => packChain(chain, draft))
      publish(draft, file)
    } catch (error) {
      throw new ForaError('unavailable', 'backup_failed', `Cannot back up to ${file}: ${messageOf(error)}.`)
    } finally {
      rmSync(draft, { force: true })
    }
  })
}

/** Makes a host's directory from a backup. It never replaces a database. */
export function restore(file: string, dir: string): void {
  // A database copied from under a host lacks what its journal still held.
  if (statSync(`${file}-wal`, { throwIfNoEntry: false })?.size) {
    throw new ForaError(
      'invalid',
      'bad_database',
      `${file} is a host's own database. Make a copy with \`fora backup\`.`,
    )
  }
  inspectDatabase(file, checkIntegrity)
  const unlock = lockDirectory(dir)
  try {
    const target = databaseFile(dir)
    if (existsSync(target) || existsSync(`${target}-wal`) || existsSync(soloChainFile(dir))) {
      throw new ForaError('conflict', 'file_exists', `${dir} already holds a database. Restore into a new directory.`)
    }
    copyFileSync(file, `${target}.partial`)
    chmodSync(`${target}.partial`, 0o600)
    unpackChain(`${target}.partial`, soloChainFile(dir))
    publish(`${target}.partial`, target)
  } finally {
    unlock()
  }
}

function packChain(chain: Database, backup: string): void {
  const copy = `${backup}.chain`
  const db = new Sqlite(backup)
  try {
    writeFileSync(copy, '', { mode: 0o600 })
    chain.prepare('VACUUM INTO ?').run(copy)
    const insert = db
      .exec(`CREATE TABLE ${chainTable} (piece BLOB NOT NULL) STRICT`)
      .prepare(`INSERT INTO ${chainTable} VALUES (?)`)
    const descriptor = openSync(copy, 'r')
    try {
      const piece = Buffer.alloc(pieceBytes)
      for (let size = readSync(descriptor, piece); size > 0; size = readSync(descriptor, piece))
        insert.run(piece.subarray(0, size))
    } finally {
      closeSync(descriptor)
    }
  } finally {
    db.close()
    rmSync(copy, { force: true })
  }
}

/** Moves the chain out of a copy of a backup, if it holds one. */
function unpackChain(backup: string, file: string): void {
  const db = new Sqlite(backup)
  try {
    if (db.prepare('SELECT 1 FROM sqlite_schema WHERE name = ?').get(chainTable) === undefined) return
    const draft = `${file}.partial`
    writeFileSync(draft, '', { mode: 0o600 })
    const pieces = db.prepare<[], Buffer>(`SELECT piece FROM ${chainTable} ORDER BY rowid`).pluck()
    for (const piece of pieces.iterate()) appendFileSync(draft, piece)
    db.exec(`DROP TABLE ${chainTable}`)
    publish(draft, file)
  } finally {
    db.close()
  }
}

/** A file gets its name only once all of it is on the disk. */
function publish(draft: string, file: string): void {
  const descriptor = openSync(draft, 'r+')
  try {
    fsyncSync(descriptor)
  } finally {
    closeSync(descriptor)
  }
  renameSync(draft, file)
}

export function checkIntegrity(db: Database): void {
  const verdict = db.pragma('quick_check(1)', { simple: true })
  if (verdict !== 'ok') throw new ForaError('invalid', 'bad_database', `${db.name} is damaged: ${verdict}`)
}

/** Reads a database beside the host that may be using it. */
export function inspectDatabase<T>(file: string, read: (db: Database) => T): T {
  if (!existsSync(file))
    throw new ForaError('notFound', 'no_database', `There is no database at ${file}. Is the path right?`)
  let db: Database | undefined
  try {
    db = new Sqlite(file, { readonly: true })
    if (checkDatabase(db) === 0) throw new ForaError('invalid', 'bad_database', `${file} is empty.`)
    return read(db)
  } catch (error) {
    if (!(error instanceof Sqlite.SqliteError)) throw error
    throw new ForaError('invalid', 'bad_database', `Cannot read ${file}: ${messageOf(error)}.`)
  } finally {
    db?.close()
  }
}
