// The operator's side of a takedown. It runs beside the host, which does the erasing.
import { setTimeout as sleep } from 'node:timers/promises'
import Sqlite from 'better-sqlite3'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { inspectDatabase } from '../database/backup.ts'
import { lockDirectory } from '../database/lock.ts'
import { migrations } from '../database/migrations.ts'
import { checkDatabase, databaseFile } from '../database/open.ts'
import { Sql } from '../database/statements.ts'
import type { Takedown } from '../media/takedowns.ts'

export interface TakedownResult {
  readonly target: string
  /** False while the host is not running. It then erases at its start, before it serves anything. */
  readonly erased: boolean
}

export interface ReportedPost {
  readonly post: string
  readonly reason: string
  readonly time: number
}

const patienceMs = 30_000

/** `name` is a post's id, the start of it, or the address of a post or a file. */
export function takeDown(dir: string, name: string, reason: string): Promise<TakedownResult> {
  return withDatabase(dir, async (sql) => {
    const target = targetOf(sql, name)
    sql.run('REPLACE INTO takedowns (target, reason, time) VALUES (?, ?, ?)', target, reason, Date.now())
    for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await sleep(100)) {
      if (sql.value('SELECT applied FROM takedowns WHERE target = ?', target) === 1) return { target, erased: true }
      if (!isRunning(dir)) return { target, erased: false }
    }
    const message = 'The takedown is recorded, but the host has not finished it. Is a backup running? See its log.'
    throw new ForaError('unavailable', 'takedown_pending', message)
  })
}

/** The host then takes the post again, from any peer that has it. */
export function undoTakedown(dir: string, name: string): Promise<string> {
  return withDatabase(dir, (sql) => {
    const target = targetOf(sql, name)
    const authors = `SELECT author FROM logs CROSS JOIN posts ON community = logs.id AND posts.id = :target`
    return sql.transaction(() => {
      if (sql.run('DELETE FROM takedowns WHERE target = :target OR post = :target', { target }) === 0) {
        throw new ForaError('notFound', 'unknown_takedown', `${quoted(name)} has not been taken down.`)
      }
      sql.run(`UPDATE authors SET stale = stale + 1 WHERE id IN (${authors})`, { target })
      return target
    })
  })
}

/** What has been taken down, and what visitors and guests have reported that is still shown. Newest first. */
export function listTakedowns(dir: string): Promise<{ takedowns: Takedown[]; reports: ReportedPost[] }> {
  return withDatabase(dir, (sql) => ({
    takedowns: sql.all('SELECT target, reason, time FROM takedowns WHERE post IS NULL ORDER BY time DESC'),
    reports: sql.all(
      `SELECT subject AS post, reason, statements.time FROM statements INDEXED BY reports
       CROSS JOIN posts ON posts.community = statements.community AND posts.id = subject
       WHERE kind = 'report' AND object IS NULL AND shown ORDER BY statements.time DESC LIMIT 100`,
    ),
  }))
}

/** A whole id or hash needs to name nothing that the host has yet. */
function targetOf(sql: Sql, name: string): string {
  const [, start] =
    /(?:^|\/(?:posts|images)\/|^urn:\w+:)([0-9a-f]{12,64})(?:[/?#].*)?$/.exec(name.trim().toLowerCase()) ?? []
  if (start === undefined) {
    throw new ForaError('invalid', 'invalid_post', `${quoted(name)} is not the id or address of a post or a file.`)
  }
  if (start.length === 64) return start
  const text = `SELECT posts.id FROM logs CROSS JOIN posts ON community = logs.id
    WHERE posts.id >= :start AND posts.id < :start || '~' LIMIT 2`
  const [id, other] = sql.values<string>(text, { start })
  if (id !== undefined && other === undefined) return id
  throw new ForaError('notFound', 'unknown_post', `${quoted(name)} does not name exactly one post. Give its whole id.`)
}

async function withDatabase<T>(dir: string, work: (sql: Sql) => T | Promise<T>): Promise<T> {
  if (inspectDatabase(databaseFile(dir), checkDatabase) < migrations.length) {
    throw new ForaError(
      'conflict',
      'upgrade_needed',
      `${dir} was last used by an older Fora. Start the host once first.`,
    )
  }
  const db = new Sqlite(databaseFile(dir))
  try {
    return await work(new Sql(db))
  } finally {
    db.close()
  }
}

function isRunning(dir: string): boolean {
  try {
    lockDirectory(dir)()
    return false
  } catch {
    return true
  }
}
