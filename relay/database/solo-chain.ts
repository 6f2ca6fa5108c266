// The file of a host's solo chain. localnet/embedded/store.ts writes it; backups and the doctor need only this much.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { ForaError, messageOf } from '../../protocol/errors.ts'
import { isSoloChain } from '../../protocol/solo-chain.ts'
import type { HostConfig } from '../config.ts'
import type { Database } from './open.ts'

export function soloChainFile(dir: string): string {
  return join(dir, 'chain.sqlite')
}

/** A host keeps a chain if it has one already, or if it is to found communities and has nowhere else to. */
export function keepsSoloChain({ dir, chains, founding }: HostConfig): boolean {
  const hasOther = chains.some(({ id, nodes }) => nodes.length > 0 && !isSoloChain(id))
  return existsSync(soloChainFile(dir)) || (!hasOther && founding !== 'closed')
}

/** Reads the chain beside the host that may be running it. Undefined if the directory has none. */
export function inspectSoloChain<T>(dir: string, read: (db: Database) => T): T | undefined {
  const file = soloChainFile(dir)
  if (!existsSync(file)) return undefined
  let db: Database | undefined
  try {
    db = new Sqlite(file, { readonly: true })
    // A first start that was killed may have left it empty.
    return db.prepare('SELECT 1 FROM sqlite_schema').get() === undefined ? undefined : read(db)
  } catch (error) {
    if (!(error instanceof Sqlite.SqliteError)) throw error
    throw new ForaError('invalid', 'bad_database', `Cannot read ${file}: ${messageOf(error)}. Restore a backup.`)
  } finally {
    db?.close()
  }
}

export function soloChainIdIn(dir: string): string | undefined {
  const query = "SELECT CAST(value AS TEXT) ->> '$' FROM state WHERE space = 'settings' AND key = CAST('id' AS BLOB)"
  return inspectSoloChain(dir, (db) => db.prepare<[], string>(query).pluck().get())
}
