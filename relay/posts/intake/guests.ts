import { ForaError, quoted } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { Post } from '../../../protocol/objects/answers.ts'
import { isGuestBanned } from '../../../protocol/objects/guests.ts'
import { guestPostId, type PostId } from '../../../protocol/objects/ids.ts'
import type { Clock } from '../../../protocol/time.ts'
import type { Community } from '../../watcher/communities.ts'
import { eraseGuestPost, removalOf } from '../indexing/erasing.ts'
import { type GuestPost, indexedGuestPost, readGuestPost } from '../indexing/guest-post.ts'
import { findRow, indexPost, type PostRow, placeUnder } from '../indexing/post-index.ts'
import { reindexReplies } from '../indexing/reindex.ts'
import type { Write } from '../indexing/writer.ts'
import { type Guest, unknownGuest } from '../storage/authors.ts'
import { type Scope, type Store, scopeOf } from '../storage/store.ts'
import { checkPlace, checkUnlocked } from './admission.ts'

export interface GuestReaction {
  readonly kind: 'like' | 'share' | 'report'
  readonly post: PostId
  readonly guest: Guest
  /** The activity's id, by which an Undo may name it. */
  readonly activity: string
  readonly reason?: string
}

export type Placeholder = Pick<Post, 'id' | 'parent' | 'time' | 'outside'>

export interface GuestRevision {
  readonly revision: number
  readonly url: string
  /** Undefined once deleted. */
  readonly post?: GuestPost
}

/** Posts and reactions from other servers. The caller has made sure that each comes from its author's server. */
export class Guests {
  readonly #store: Store
  readonly #write: Write
  readonly #now: Clock

  constructor(store: Store, write: Write, now: Clock) {
    this.#store = store
    this.#write = write
    this.#now = now
  }

  /** Shown or not; undefined when it is unknown or deleted. */
  get(community: Community, id: PostId): GuestPost | undefined {
    return readGuestPost(scopeOf(this.#store, community), id)
  }

  /** The latest state of each post that changed after a revision, for telling peers which to fetch. */
  changes(community: Community, after: number, limit: number): GuestRevision[] {
    const text = 'SELECT revision, url, post FROM guest_posts WHERE +community = ? AND revision > ? ORDER BY 1 LIMIT ?'
    return this.#store.sql
      .all<{ revision: number; url: string; post: string | null }>(text, community.id, after, limit)
      .map((row) => ({ ...row, post: row.post === null ? undefined : JSON.parse(row.post) }))
  }

  /** Stores a post or a new version of it. An older version is ignored, and so is any after a deletion that stands. */
  put(community: Community, post: GuestPost, { news }: { readonly news: boolean }): PostId {
    const id = guestPostId(post.url)
    this.#write(community, (scope) => {
      const author = scope.authors.guest(community, post.author)
      const row = [findRow(scope, id)].find((found) => found && !isPlaceholder(scope, found))
      const before = row && readGuestPost(scope, id)
      if (row !== undefined && row.author !== author) {
        throw new ForaError('forbidden', 'not_author', `${quoted(post.url)} is someone else's post.`)
      }
      if (before ? (post.updated ?? 0) < (before.updated ?? 0) : row !== undefined && !post.restored) return
      if (row === undefined && post.parent !== undefined) {
        const place = placeUnder(scope, post.parent)
        checkPlace(scope, author, post.parent, place)
        checkUnlocked(scope, post.parent, news ? this.#now() : post.published, place)
      }
      // A post keeps its place, and cannot pin itself with a date in the future.
      const { parent, startsThread, restored } = before ?? post
      const published = before?.published ?? Math.max(0, Math.min(post.published, this.#now()))
      const next = {
        ...post,
        parent,
        startsThread,
        restored,
        published,
        activity: post.activity ?? keptActivity(before, post),
      }
      if (before && JSON.stringify(next) === JSON.stringify(before)) return
      save(scope, author, post.url, next, news)
      if (!before && startsThread && findRow(scope, id)?.status === 'disallowed')
        scope.changes.record(community, 'held', id, author, news)
    })
    return id
  }

  /** Keeps a place for a post that has answers and cannot be had, so that they are shown. `put` fills it. */
  putPlaceholder(community: Community, { id, parent, time, outside }: Placeholder): void {
    this.#write(community, (scope) => {
      const row = findRow(scope, id)
      if (row !== undefined && !isPlaceholder(scope, row)) return
      const empty = indexedGuestPost(scope, id, scope.authors.guest(community, unknownGuest))
      const placed = { ...empty, parent, outside, time: Math.max(0, Math.min(time, this.#now())) }
      if (indexPost(scope, placed, false)) reindexReplies(scope, id, false)
    })
  }

  /** Takes a new name, picture or suspension, for a guest who has left something here. */
  updateActor(community: Community, guest: Guest): void {
    this.#write(community, ({ sql, authors }) => {
      const author = authors.find(community, guest.id)
      if (author === undefined) return
      const before = authors.guestAt(author)
      authors.guest(community, guest)
      if (JSON.stringify(authors.guestAt(author)) === JSON.stringify(before)) return
      if (before.suspended !== guest.suspended) authors.markStale(community, { name: guest.id })
      // A new revision of one of their posts sends the other hosts to their server.
      const latest = sql.get<{ id: PostId; url: string; post: string }>(
        `SELECT id, url, post FROM posts CROSS JOIN guest_posts USING (community, id)
         WHERE guest AND author = ? AND post NOT NULL ORDER BY revision DESC LIMIT 1`,
        author,
      )
      if (latest) addRevision({ sql, community }, latest.id, latest.url, { ...JSON.parse(latest.post), author: guest })
    })
  }

  /** Erases a post, if it is that actor's. Says whether it was. */
  remove(community: Community, url: string, actor: string): boolean {
    return this.#write(community, (scope) => {
      const post = readGuestPost(scope, guestPostId(url))
      if (post?.author.id !== actor) return false
      save(scope, scope.authors.find(community, actor) as number, url, undefined, true)
      return true
    })
  }

  /** Of a guest's posts that are not deleted. */
  urlsBy(community: Community, actor: string): string[] {
    return this.#store.sql.values(
      'SELECT url FROM posts CROSS JOIN guest_posts USING (community, id) WHERE guest AND author = ? AND post NOT NULL',
      this.#store.authors.find(community, actor) ?? null,
    )
  }

  /** Erases all that a deleted account left here. */
  removeActor(community: Community, actor: string): void {
    this.#write(community, (scope) => {
      const author = scope.authors.find(community, actor)
      if (author === undefined) return
      for (const url of this.urlsBy(community, actor)) save(scope, author, url, undefined, true)
      scope.sql.run('DELETE FROM statements WHERE author = ?', author)
    })
  }

  /** One of each kind counts for a guest and a post. */
  react(community: Community, { kind, post, guest, activity, reason }: GuestReaction): void {
    this.#write(community, (scope) => {
      const [author, counts] = [scope.authors.guest(community, guest), !isGuestBanned(scope.view, guest.id)]
      scope.sql.run(
        'REPLACE INTO statements VALUES (?, ?, ?, ?, ?, NULL, ?, ?, ?)',
        ...[community.id, kind, post, author, this.#now(), activity],
        reason?.slice(0, limits.noteLength.value) ?? null,
        Number(counts),
      )
      if (kind === 'report' && counts) scope.changes.record(community, kind, post, author, true)
    })
  }

  /** Takes back a reaction, named by its activity's id or described. Says whether there was one. */
  undo(community: Community, actor: string, which: string | Pick<GuestReaction, 'kind' | 'post'>): boolean {
    const [test, ...values] =
      typeof which === 'string' ? ['activity = ?', which] : ['kind = ? AND subject = ?', which.kind, which.post]
    return this.#write(community, ({ sql, authors }) => {
      const author = authors.find(community, actor) ?? null
      return sql.run(`DELETE FROM statements WHERE author = ? AND ${test}`, author, ...values) > 0
    })
  }
}

/** The activity holds the text that it brought. An address in its place still says that it came to this host's inbox. */
function keptActivity(before: GuestPost | undefined, post: GuestPost): unknown {
  const wordsOf = ({ title, warning, html, pictures }: GuestPost): string =>
    JSON.stringify([title, warning, html, pictures])
  return before?.activity && (wordsOf(before) === wordsOf(post) ? before.activity : post.url)
}

function isPlaceholder({ authors }: Scope, row: PostRow): boolean {
  return authors.get(row.author).name === unknownGuest.id
}

function save(scope: Scope, author: number, url: string, post: GuestPost | undefined, news: boolean): void {
  const { sql, community, authors } = scope
  const id = guestPostId(url)
  const { isCondemned, erasesAt } = removalOf(scope, id)
  if (addRevision(scope, id, url, post)) {
    sql.run('DELETE FROM guest_mentions WHERE community = ? AND id = ?', community.id, id)
  }
  for (const did of post?.mentions ?? []) {
    const member = authors.member(community, did)
    sql.run('INSERT OR IGNORE INTO guest_mentions VALUES (?, ?, ?, ?)', community.id, id, member, post?.published)
  }
  const indexed = { ...indexedGuestPost(scope, id, author, post), erasesAt }
  if (isCondemned) eraseGuestPost(scope, id)
  const status = isCondemned ? 'removed' : indexed.status
  if (indexPost(scope, { ...indexed, status }, news)) reindexReplies(scope, id, news)
}

/** Says whether there was one before. */
function addRevision(
  { sql, community }: Pick<Scope, 'sql' | 'community'>,
  id: PostId,
  url: string,
  post: GuestPost | undefined,
): boolean {
  // Not REPLACE: a statement that may have to undo itself makes the search index flush.
  const replaced = sql.run('DELETE FROM guest_posts WHERE community = ? AND id = ?', community.id, id)
  sql.run(
    'INSERT OR FAIL INTO guest_posts VALUES (NULL, ?, ?, ?, ?)',
    community.id,
    id,
    url,
    post ? JSON.stringify(post) : null,
  )
  return replaced > 0
}
