import { setImmediate } from 'node:timers/promises'
import type { Change as RegistryChange } from '../../../contracts-abi/identity.ts'
import type { Did } from '../../../protocol/did.ts'
import type { LogEntry } from '../../../protocol/log.ts'
import { type Instant, instantOf } from '../../../protocol/time.ts'
import type { HostContext } from '../../context.ts'
import type { BackgroundCommits } from '../../database/background-commits.ts'
import { type Store, scopeOf } from '../../posts/storage/store.ts'
import type { Community } from '../../watcher/communities.ts'
import type { FollowedLog } from '../../watcher/followed-log.ts'
import type { NotificationList } from '../storage/list.ts'
import { continueBroadcast, remindOfDeadlines, type Telling } from './broadcasts.ts'
import { tellOfEntry } from './log-entries.ts'
import { tellOfChange } from './post-changes.ts'

interface Cursor {
  readonly entry: number
  readonly change: number
}

/** A step is one transaction. */
const stepSize = 200

/** Turns logs, deadlines and changes to posts into notifications. Its cursors move in the transaction that adds them. */
export class Collector {
  readonly #context: HostContext
  readonly #store: Store
  readonly #commits: BackgroundCommits
  readonly #list: NotificationList
  readonly #due: Set<Did> = new Set()
  readonly #reminders: Map<Did, Instant> = new Map()

  constructor(context: HostContext, store: Store, list: NotificationList, commits: BackgroundCommits) {
    this.#commits = commits
    this.#context = context
    this.#store = store
    this.#list = list
  }

  /** A community, or a registry, may have news. */
  note(contract: Did): void {
    this.#due.add(contract)
  }

  /** Calls `onStep` whenever there may be new notifications. Communities take turns, a step at a time. */
  async run(signal: AbortSignal, onStep: () => void): Promise<void> {
    const { communities, watcher, now } = this.#context
    for (const [did, time] of this.#reminders) if (time <= instantOf(now())) this.#due.add(did)
    const failures = new Map<Did, unknown>()
    for (const did of this.#due) {
      if (signal.aborted) return
      this.#due.delete(did)
      const community = communities.find(did)
      const step = (): boolean => (community ? this.#step(community) : this.#stepRegistry(watcher.find(did)))
      try {
        if (await this.#commits.commit(() => this.#store.sql.transaction(step))) this.#due.add(did)
      } catch (error) {
        failures.set(did, error)
      }
      onStep()
      await setImmediate()
    }
    for (const did of failures.keys()) this.#due.add(did)
    if (failures.size > 0) throw [...failures.values()][0]
  }

  /** Says whether there was anything to do. */
  #step(community: Community): boolean {
    const telling: Telling = { ...scopeOf(this.#store, community), list: this.#list, now: this.#context.now() }
    const cursor = this.#cursorOf(community.log)
    const entries = community.log.entries({ after: cursor.entry, limit: stepSize })
    const changes = telling.changes.after(community, cursor.change, stepSize)
    for (const entry of entries) tellOfEntry(telling, entry)
    for (const change of changes) tellOfChange(telling, change)
    const hasNews = entries.length + changes.length > 0
    if (hasNews) this.#move(community.log, entries.at(-1)?.seq ?? cursor.entry, changes.at(-1)?.seq ?? cursor.change)
    // A host that is catching up may not have read the ballots yet.
    if (entries.length < stepSize) this.#reminders.set(community.did, remindOfDeadlines(telling))
    return continueBroadcast(telling) || hasNews
  }

  #stepRegistry(log: FollowedLog<unknown> | undefined): boolean {
    if (log?.complete === undefined) return false
    const entries = log.entries({ after: this.#cursorOf(log).entry, limit: stepSize })
    for (const { change, seq } of entries as (LogEntry & { change: RegistryChange })[]) {
      if (change.kind !== 'identity_updated' && change.kind !== 'identity_deactivated') continue
      const did = `${log.did}:${change.id}`
      for (const community of this.#context.communities.all()) {
        if (community.view().member(did) !== undefined) this.#list.add(community, did, 'keys', `registry ${seq}`)
      }
    }
    const last = entries.at(-1)
    if (last !== undefined) this.#move(log, last.seq, 0)
    return last !== undefined
  }

  /** What was already history when this host first caught up is not news to anyone. */
  #cursorOf({ id, newsAfter }: Pick<FollowedLog<unknown>, 'id' | 'newsAfter'>): Cursor {
    const text = 'SELECT entry, change FROM notification_cursors WHERE log = ?'
    return this.#store.sql.get(text, id) ?? { entry: newsAfter, change: 0 }
  }

  #move({ id }: { readonly id: number }, entry: number, change: number): void {
    this.#store.sql.run('REPLACE INTO notification_cursors VALUES (?, ?, ?)', id, entry, change)
  }
}
