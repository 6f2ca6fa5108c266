import { foldCommunity } from '../../protocol/community/fold.ts'
import type { CommunityRecords } from '../../protocol/community/records.ts'
import { CommunityView } from '../../protocol/community/view.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { Database } from '../database/open.ts'
import { Sql } from '../database/statements.ts'
import { type CommunityUrls, communityUrls } from '../urls.ts'
import type { FollowedLog } from './followed-log.ts'
import type { LogStatus } from './log-reader.ts'
import type { Watcher } from './watcher.ts'

/** A community that this host has caught up with. */
export interface Community {
  /** Stands for the community in the host's tables. */
  readonly id: number
  readonly did: Did
  readonly slug: string
  readonly urls: CommunityUrls
  readonly log: FollowedLog<CommunityRecords>
  /** At a height, or as of now. A view keeps its height, so take a new one for each piece of work. */
  view(height?: number): CommunityView
}

/** The communities that this host serves. */
export class Communities {
  readonly #sql: Sql
  readonly #origin: string
  readonly #watcher: Watcher
  readonly #logs: Map<Did, FollowedLog<CommunityRecords>> = new Map()
  readonly #ready: Map<Did, Community> = new Map()
  readonly #bySlug: Map<string, Community> = new Map()
  readonly #byId: Map<number, Community> = new Map()
  readonly #unread: Set<Did> = new Set()
  #all: readonly Community[] | undefined

  constructor(db: Database, origin: string, watcher: Watcher, dids: readonly Did[]) {
    this.#sql = new Sql(db)
    this.#origin = origin
    this.#watcher = watcher
    this.#sql.transaction(() => {
      for (const did of dids) this.add(did)
    })
  }

  /** Begins to serve a community, also while the host runs. The event `log` tells every job once it is read. */
  add(did: Did): void {
    if (this.#logs.has(did)) return
    this.#logs.set(did, this.#watcher.follow(did, foldCommunity))
    this.#unread.add(did)
  }

  /** Whether the host is to serve it, read or not. */
  has(did: Did): boolean {
    return this.#logs.has(did)
  }

  /** Read or not, in the order in which they were added. */
  dids(): Did[] {
    return [...this.#logs.keys()]
  }

  /** Those that are read. */
  all(): readonly Community[] {
    for (const did of this.#unread) this.find(did)
    this.#all ??= this.dids().flatMap((did) => this.#ready.get(did) ?? [])
    return this.#all
  }

  find(did: Did): Community | undefined {
    const log = this.#unread.has(did) ? this.#logs.get(did) : undefined
    if (log?.complete !== undefined) {
      const community = this.#open(log)
      this.#ready.set(did, community)
      this.#bySlug.set(community.slug, community)
      this.#byId.set(community.id, community)
      this.#unread.delete(did)
      this.#all = undefined
    }
    return this.#ready.get(did)
  }

  /** By the number that stands for it in the host's tables. */
  findById(id: number): Community | undefined {
    if (!this.#byId.has(id)) this.all()
    return this.#byId.get(id)
  }

  findBySlug(slug: string): Community | undefined {
    if (!this.#bySlug.has(slug)) this.all()
    return this.#bySlug.get(slug)
  }

  get(did: Did): Community {
    return this.find(did) ?? this.#missing(did, this.#logs.has(did) ? this.#watcher.statusOf(did) : undefined)
  }

  getBySlug(slug: string): Community {
    return this.findBySlug(slug) ?? this.#missing(slug, this.#reading())
  }

  /** For what may be meant for any community: throws while one is still to be read. A broken one is not waited for. */
  requireAllRead(): void {
    const reading = this.#reading()
    if (reading !== undefined) this.#missing(reading.did, reading)
  }

  #reading(): LogStatus | undefined {
    const hasOthers = this.all().length > 0
    const statuses = [...this.#unread].map((did) => this.#watcher.statusOf(did))
    return statuses.find((status) => !(hasOthers && status?.isBroken))
  }

  /** A community that the host has not read yet is never "not found". */
  #missing(name: string, reading: LogStatus | undefined): never {
    if (reading === undefined)
      throw new ForaError('notFound', 'unknown_community', `This host does not serve ${quoted(name)}.`)
    const progress = reading.total === undefined ? '' : ` It has read ${reading.entries} of ${reading.total} entries.`
    const message = `This host has not caught up with ${quoted(name)}.${progress} Try again soon.`
    throw new ForaError('unavailable', 'catching_up', message)
  }

  #open(log: FollowedLog<CommunityRecords>): Community {
    const view = (height?: number): CommunityView => new CommunityView(log.did, log.at(height))
    const slug = this.#slugOf(log.id, () => view().settings.profile.handle)
    return { id: log.id, did: log.did, slug, urls: communityUrls(this.#origin, slug, log.did), log, view }
  }

  #slugOf(log: number, handle: () => string): string {
    for (let attempt = 1; ; attempt++) {
      const slug = this.#sql.value<string>('SELECT slug FROM communities WHERE log = ?', log)
      if (slug !== undefined) return slug
      this.#sql.run(
        'INSERT OR IGNORE INTO communities VALUES (?, ?)',
        log,
        `${handle()}${attempt === 1 ? '' : attempt}`,
      )
    }
  }
}
