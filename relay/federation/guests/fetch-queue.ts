import { originOf } from '../../../protocol/activitystreams/ids.ts'
import { ForaError, messageOf } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { HostContext } from '../../context.ts'
import { Sql } from '../../database/statements.ts'
import { Loop } from '../../loop.ts'
import type { Community } from '../../watcher/communities.ts'
import { mayPass } from '../peers/failures.ts'

/** A deletion and its undoing each take both someone's word and the origin's. */
export interface Said {
  readonly deleted?: boolean
  readonly restored?: boolean
}

export interface FetchRequest {
  readonly url: string
  /** The server that told of it. */
  readonly source: string
  readonly said?: Said
}

export type Fetch = (community: Community, url: string, said: Said, signal: AbortSignal) => Promise<void>

interface Row {
  readonly community: number
  readonly url: string
  readonly origin: string
  readonly said: number
  readonly round: number
  readonly attempts: number
}

const serversAtOnce = 32
/** The waits triple from a second, and so add up to about three days. */
const attemptsAtMost = 12

/** A durable queue of posts to fetch. One at a time from each server, so that a slow one holds up only itself. */
export class FetchQueue {
  readonly #context: HostContext
  readonly #sql: Sql
  readonly #fetch: Fetch
  readonly #loop: Loop
  readonly #busy: Map<string, Promise<void>> = new Map()

  constructor(context: HostContext, fetch: Fetch) {
    this.#context = context
    this.#sql = new Sql(context.db)
    this.#fetch = fetch
    this.#loop = new Loop({
      name: 'post fetches',
      log: context.log,
      everyMs: 1000,
      run: (signal) => this.#dispatch(signal),
    })
  }

  hasRoomFor(source: string): boolean {
    const untried = this.#sql.value<number>(
      'SELECT count(*) FROM post_fetches WHERE source = ? AND attempts = 0',
      source,
    )
    return (untried ?? 0) < limits.fetchesPerServer.value
  }

  add(community: Community, { url, source, said = {} }: FetchRequest): void {
    const origin = originOf(url)
    if (origin === undefined) return
    this.#sql.run(
      `INSERT INTO post_fetches VALUES (?, ?, ?, ?, ?, 0, 0, ?) ON CONFLICT DO UPDATE
       SET said = said | excluded.said, round = round + 1, due = min(due, excluded.due)`,
      ...[community.id, url, origin, source, (said.deleted ? 1 : 0) | (said.restored ? 2 : 0), this.#context.now()],
    )
    this.#loop.wake()
  }

  isUntried(community: Community, url: string): boolean {
    return this.#sql.value('SELECT attempts FROM post_fetches WHERE community = ? AND url = ?', community.id, url) === 0
  }

  start(): void {
    this.#loop.start()
  }

  async stop(): Promise<void> {
    await this.#loop.stop()
    await Promise.all(this.#busy.values())
  }

  #dispatch(signal: AbortSignal): void {
    const { communities, now, log } = this.#context
    if (this.#sql.value('SELECT 1 FROM post_fetches WHERE due <= ? LIMIT 1', now()) === undefined) return
    const served = new Map(communities.all().map((community) => [community.id, community]))
    while (this.#busy.size < serversAtOnce) {
      const row = this.#sql.get<Row>(
        `SELECT * FROM post_fetches WHERE due <= ? AND origin NOT IN (SELECT value FROM json_each(?))
         AND +community IN (SELECT value FROM json_each(?)) ORDER BY due LIMIT 1`,
        ...[now(), JSON.stringify([...this.#busy.keys()]), JSON.stringify([...served.keys()])],
      )
      if (row === undefined) return
      const work = this.#attempt(served.get(row.community) as Community, row, signal)
        .then(
          () => this.#loop.wake(),
          (error) => log.error({ err: error }, 'cannot record a fetch'),
        )
        .finally(() => this.#busy.delete(row.origin))
      this.#busy.set(row.origin, work)
    }
  }

  async #attempt(community: Community, row: Row, signal: AbortSignal): Promise<void> {
    const { log, now } = this.#context
    const thisRow = 'WHERE community = ? AND url = ? AND round = ?'
    const key = [row.community, row.url, row.round]
    try {
      await this.#fetch(community, row.url, { deleted: (row.said & 1) > 0, restored: (row.said & 2) > 0 }, signal)
    } catch (error) {
      if (signal.aborted) return
      const isOurFault = !(error instanceof ForaError)
      if (isOurFault) log.error({ err: error, url: row.url }, 'cannot import a post')
      else log.debug({ url: row.url }, messageOf(error))
      if ((isOurFault || mayPass(error)) && row.attempts < attemptsAtMost) {
        const due = now() + 1000 * 3 ** row.attempts
        this.#sql.run(`UPDATE post_fetches SET attempts = attempts + 1, due = ? ${thisRow}`, due, ...key)
        return
      }
    }
    this.#sql.run(`DELETE FROM post_fetches ${thisRow}`, ...key)
  }
}
