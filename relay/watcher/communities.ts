import { foldCommunity } from '../../protocol/community/fold.ts'
import type { CommunityRecords } from '../../protocol/community/records.ts'
import { CommunityView } from '../../protocol/community/view.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { Database } from '../database/open.ts'
import { type CommunityUrls, communityUrls } from '../urls.ts'
import type { FollowedLog } from './followed-log.ts'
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
  readonly #db: Database
  readonly #origin: string
  readonly #watcher: Watcher
  readonly #logs: Map<Did, FollowedLog<CommunityRecords>> = new Map()
  readonly #ready: Map<Did, Community> = new Map()

  constructor(db: Database, origin: string, watcher: Watcher, dids: readonly Did[]) {
    this.#db = db
    this.#origin = origin
    this.#watcher = watcher
    for (const did of dids) this.#logs.set(did, watcher.follow(did, foldCommunity))
  }

  all(): Community[] {
    return [...this.#logs.keys()].flatMap((did) => this.find(did) ?? [])
  }

  find(did: Did): Community | undefined {
    const log = this.#logs.get(did)
    if (log?.complete !== undefined && !this.#ready.has(did)) this.#ready.set(did, this.#open(log))
    return this.#ready.get(did)
  }

  findBySlug(slug: string): Community | undefined {
    return this.all().find((community) => community.slug === slug)
  }

  get(did: Did): Community {
    return this.find(did) ?? this.#missing(did, this.#logs.has(did))
  }

  getBySlug(slug: string): Community {
    return this.findBySlug(slug) ?? this.#missing(slug, this.#ready.size < this.#logs.size)
  }

  /** A community that the host has not read yet is never "not found". */
  #missing(name: string, mayBeUnread: boolean): never {
    if (!mayBeUnread) throw new ForaError('notFound', 'unknown_community', `This host does not serve ${quoted(name)}.`)
    const reading = this.#watcher.status().find(({ did, complete }) => this.#logs.has(did) && complete === undefined)
    const progress = reading?.total === undefined ? '' : ` It has read ${reading.entries} of ${reading.total} entries.`
    const message = `This host has not caught up with ${quoted(name)}.${progress} Try again soon.`
    throw new ForaError('unavailable', 'catching_up', message)
  }

  #open(log: FollowedLog<CommunityRecords>): Community {
    const view = (height?: number): CommunityView => new CommunityView(log.did, log.at(height))
    const slug = this.#slugOf(log.id, view().settings.profile.handle)
    return { id: log.id, did: log.did, slug, urls: communityUrls(this.#origin, slug, log.did), log, view }
  }

  #slugOf(log: number, handle: string): string {
    const stored = this.#db.prepare<[number], string>('SELECT slug FROM communities WHERE log = ?').pluck()
    const claim = this.#db.prepare('INSERT OR IGNORE INTO communities VALUES (?, ?)')
    for (let attempt = 1; ; attempt++) {
      const slug = stored.get(log)
      if (slug !== undefined) return slug
      claim.run(log, attempt === 1 ? handle : `${handle}${attempt}`)
    }
  }
}
