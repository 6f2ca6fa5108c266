import { ForaError } from '../../../protocol/errors.ts'
import type { Sql } from '../../database/statements.ts'
import { GroupCommit } from '../../posts/group-commit.ts'

/** Synchronous writes that happen together or not at all. */
export type Write = () => void

/** Resolves once the writes are on disk. Those that arrive together share one wait for it, and can still fail alone. */
export function createSharedCommit(sql: Sql): (write: Write) => Promise<void> {
  const attempt = (write: Write): ForaError | undefined => {
    try {
      return void sql.transaction(write)
    } catch (error) {
      // After any other error, such as a full disk, SQLite may have rolled back the whole group.
      if (error instanceof ForaError) return error
      throw error
    }
  }
  const group = new GroupCommit((_: null, writes: readonly Write[]) => sql.transaction(() => writes.map(attempt)))
  return async (write) => {
    const refusal = await group.add(null, write)
    if (refusal !== undefined) throw refusal
  }
}
