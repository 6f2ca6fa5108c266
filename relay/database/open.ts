import { closeSync, mkdirSync, openSync } from 'node:fs'
import { dirname, join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { ForaError, messageOf } from '../../protocol/errors.ts'
import { migrations } from './migrations.ts'

export type Database = Sqlite.Database

/** "Fora" in ASCII; tells our files from other programs' databases. */
const applicationId = 0x466f7261

export function databaseFile(dir: string): string {
  return join(dir, 'host.sqlite')
}

/** Opens a host's database, or `:memory:`, and brings it to this release's version. */
export function openDatabase(file: string, steps: readonly string[] = migrations): Database {
  if (file !== ':memory:') {
    // It holds the actors' private keys. SQLite gives its journal the same mode.
    mkdirSync(dirname(file), { recursive: true })
    closeSync(openSync(file, 'a', 0o600))
  }
  const db = new Sqlite(file)
  try {
    const version = checkDatabase(db, steps.length)
    db.pragma('journal_mode = WAL')
    // A host acknowledges only what would survive a power cut.
    db.pragma('synchronous = FULL')
    // Checkpoints cost two more syncs, so they come seldom; the journal is cut back after each.
    db.pragma('wal_autocheckpoint = 10000')
    db.pragma('journal_size_limit = 67108864')
    db.pragma('foreign_keys = ON')
    db.pragma('secure_delete = ON')
    // The first release left what it deleted in the file's free pages.
    if (version === 1 && steps.length > 1) db.exec('VACUUM')
    migrate(db, steps, version)
    return db
  } catch (error) {
    db.close()
    if (error instanceof ForaError) throw error
    throw new ForaError('invalid', 'bad_database', `Cannot open ${file}: ${messageOf(error)}.`, { cause: error })
  }
}

/** Returns the version of a database that this release can open, and refuses any other. */
export function checkDatabase(db: Database, newest: number = migrations.length): number {
  const version = db.pragma('user_version', { simple: true }) as number
  const isEmpty = db.prepare('SELECT 1 FROM sqlite_schema').get() === undefined
  if (!isEmpty && db.pragma('application_id', { simple: true }) !== applicationId) {
    throw new ForaError('invalid', 'bad_database', `${db.name} is not a Fora database. Choose another directory.`)
  }
  if (version > newest) {
    throw new ForaError(
      'unsupported',
      'upgrade_needed',
      `${db.name} comes from a newer Fora (version ${version}; this one reads up to ${newest}). Upgrade Fora.`,
    )
  }
  return version
}

function migrate(db: Database, steps: readonly string[], from: number): void {
  for (const [index, sql] of steps.slice(from).entries()) {
    db.transaction(() => {
      db.exec(sql)
      db.pragma(`application_id = ${applicationId}`)
      db.pragma(`user_version = ${from + index + 1}`)
    })()
  }
}
