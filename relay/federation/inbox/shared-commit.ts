import { setImmediate, setTimeout } from 'node:timers/promises'
import { ForaError } from '../../../protocol/errors.ts'
import { GroupCommit } from '../../database/group-commit.ts'
import type { Sql } from '../../database/statements.ts'

/** Synchronous writes that happen together or not at all. They are run again if others of their group fail. */
export type Write = () => void

/** Requests arrive one by one, so a busy inbox waits a little for more. */
const gatherMs = 4

/** Resolves once the writes are on disk. Those that arrive together share one wait for it, and can still fail alone. */
export function createSharedCommit(sql: Sql): (write: Write) => Promise<void> {
  let isBusy = false

  function attempt(writes: readonly Write[]): ForaError | undefined {
    try {
      return void sql.transaction(() => {
        for (const write of writes) write()
      })
    } catch (error) {
      // After any other error, such as a full disk, SQLite may have rolled back the whole group.
      if (error instanceof ForaError) return error
      throw error
    }
  }

  /** A savepoint makes the search index flush, which costs more than the post. Only a group that fails gets them. */
  function commit(_: null, writes: readonly Write[]): (ForaError | undefined)[] {
    isBusy = writes.length > 1
    return attempt(writes) === undefined ? [] : sql.transaction(() => writes.map((write) => attempt([write])))
  }

  const group = new GroupCommit(commit, () => (isBusy ? setTimeout(gatherMs) : setImmediate()))
  return async (write) => {
    const refusal = await group.add(null, write)
    if (refusal !== undefined) throw refusal
  }
}
