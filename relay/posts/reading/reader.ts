import type { Did } from '../../../protocol/did.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import type { Activity } from '../../../protocol/objects/activity-schema.ts'
import type { Author, GovernanceMatches, Paged, Post, Report } from '../../../protocol/objects/answers.ts'
import { comparePlaces, type Keyed, type Order, type PageQuery } from '../../../protocol/objects/cursor.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import type { SignedObject } from '../../../protocol/objects/signed-object.ts'
import type { IdentityStatement, MemberProfile, Move } from '../../../protocol/objects/statements.ts'
import type { Community } from '../../watcher/communities.ts'
import { heldThreads, readGuestPost } from '../indexing/guest-post.ts'
import { findRow, type PostRow, placeUnder, rankOf } from '../indexing/post-index.ts'
import { searchQuery } from '../indexing/search-text.ts'
import { messageRows, presentMessage } from '../storage/mailboxes.ts'
import { boundsOf, newer, older, pageOf } from '../storage/paging.ts'
import { type Scope, type Store, scopeOf } from '../storage/store.ts'
import { countReplies, presentAuthor, presentPost, statementOf } from './present.ts'
import { guestContent } from './present-guest.ts'
import { searchProposals, searchRules } from './search.ts'
import { listedReplies } from './threads.ts'
import { timelineRows } from './timeline.ts'

export interface ThreadQuery extends PageQuery {
  readonly order?: Order
}

interface ReportRow extends Keyed {
  readonly subject: PostId
  readonly author: number
  readonly reason: string | null
  readonly object: number | null
}

/** Reads what a community shows: members' and guests' posts together. */
export class Reader {
  readonly #store: Store

  constructor(store: Store) {
    this.#store = store
  }

  /** Whatever its status; undefined when the host lacks it or one of its ancestors. */
  find(community: Community, id: PostId): Post | undefined {
    const scope = this.#scope(community)
    const row = findRow(scope, id)
    return row?.root ? presentPost(scope, row) : undefined
  }

  /** Whether a reply to this post or proposal would find its place, shown or not. */
  has(community: Community, id: PostId): boolean {
    return placeUnder(this.#scope(community), id) !== undefined
  }

  /** The one id that starts so, for people who type them. */
  complete(community: Community, start: string): PostId {
    const text = "SELECT id FROM posts WHERE community = ? AND id >= ? AND id < ? || '~' AND root NOT NULL LIMIT 2"
    const [id, other] = this.#store.sql.values<PostId>(text, community.id, start, start)
    if (id === undefined) throw new ForaError('notFound', 'unknown_post', `This host has no post ${quoted(start)}.`)
    if (other === undefined) return id
    throw new ForaError('invalid', 'ambiguous_post', `Several posts start with ${quoted(start)}. Give more of the id.`)
  }

  /** Who wrote a post, shown or not. */
  authorOf(community: Community, id: PostId): Author | undefined {
    const scope = this.#scope(community)
    const row = findRow(scope, id)
    return row && presentAuthor(scope, row.author)
  }

  /** When a removed post will be erased, by the chain's clock; undefined once it has been. */
  erasesAt(community: Community, id: PostId): number | undefined {
    return findRow(this.#scope(community), id)?.erases_at ?? undefined
  }

  /** The first posts of threads, newest first. */
  feed(community: Community, query: PageQuery = {}): Paged<Post> {
    const text = `SELECT * FROM posts INDEXED BY feed WHERE community = ? AND shown AND parent IS NULL AND NOT outside AND ${older}`
    return shownPage(this.#scope(community), this.#store.sql.all(text, community.id, ...boundsOf(query)), query)
  }

  /** Guests' threads that wait for an enforcer, newest first, with the content that `find` withholds. */
  held(community: Community, query: PageQuery = {}): Paged<Post> {
    const scope = this.#scope(community)
    const text = `SELECT * FROM ${heldThreads} AND ${older}`
    return pageOf(scope.sql.all<PostRow>(text, community.id, ...boundsOf(query)), query, (row) => {
      const [post, stored] = [presentPost(scope, row), readGuestPost(scope, row.id)]
      return stored && post.awaiting ? { ...post, content: guestContent(scope, row, stored, false) } : undefined
    })
  }

  /** A member's posts and replies, newest first. */
  byAuthor(community: Community, member: Did, query: PageQuery = {}): Paged<Post> {
    const scope = this.#scope(community)
    const author = scope.authors.find(community, member) ?? null
    const rows = scope.sql.all<PostRow>(
      `SELECT * FROM posts WHERE author = ? AND shown AND ${older}`,
      author,
      ...boundsOf(query),
    )
    return shownPage(scope, rows, query)
  }

  /** The replies under a first post or a proposal. A hidden one that was answered keeps its place, without content. */
  thread(community: Community, root: PostId, query: ThreadQuery = {}): Paged<Post> {
    const { order = 'oldest' } = query
    const scope = this.#scope(community)
    const rows = scope.sql.all<PostRow>(
      `SELECT * FROM ${listedReplies} AND ${order === 'oldest' ? newer : older}`,
      ...[community.id, root, ...boundsOf(query, order)],
    )
    return pageOf(rows, query, (row) => presentPost(scope, row))
  }

  /** How many posts the feed holds, or a member's own list. */
  count(community: Community, member?: Did): number {
    const { sql, authors } = this.#store
    const feed =
      'SELECT count(*) FROM posts INDEXED BY feed WHERE community = ? AND shown AND parent IS NULL AND NOT outside'
    const own = 'SELECT count(*) FROM posts WHERE author = ? AND shown'
    return sql.value(member ? own : feed, member ? (authors.find(community, member) ?? null) : community.id) ?? 0
  }

  /** How many replies a thread shows. */
  threadSize(community: Community, root: PostId): number {
    return countReplies(this.#scope(community), 'root', root)
  }

  /** Posts with all the words, newest first. */
  search(community: Community, words: string, query: PageQuery = {}): Paged<Post> {
    const scope = this.#scope(community)
    const match = searchQuery(words)
    if (match === undefined) return { items: [] }
    // A client that merges several hosts' pages names a post; this host's own cursor is a rank.
    const [time, id, size] = boundsOf(query)
    const before = id === '' ? time : (findRow(scope, id)?.rank ?? rankOf({ id, time }))
    const rows = scope.sql.all<PostRow>(
      `SELECT posts.* FROM post_search CROSS JOIN posts ON posts.rank = post_search.rowid
       WHERE post_search MATCH ? AND post_search.rowid < ? AND community = ? ORDER BY post_search.rowid DESC LIMIT ?`,
      ...[match, BigInt(before), community.id, size],
    )
    const ranked = rows.map((row) => ({ time: row.rank, id: '', row }))
    return pageOf(ranked, query, ({ row }) => ifShown(presentPost(scope, row)))
  }

  /** Proposals, open or decided, and rules with all the words. */
  searchGovernance(community: Community, words: string, query: PageQuery = {}): GovernanceMatches {
    const scope = this.#scope(community)
    const { items: proposals, next } = searchProposals(scope, words, query)
    return { proposals, next, rules: query.after === undefined ? searchRules(scope, words) : [] }
  }

  /** Posts by those whom a member follows, and replies to and mentions of the member, newest first. */
  timeline(community: Community, member: Did, query: PageQuery = {}): Paged<Post> {
    const scope = this.#scope(community)
    return shownPage(scope, timelineRows(scope, member, query), query)
  }

  /** A member's direct messages, sent and received, newest first. */
  messages(community: Community, member: Did, query: PageQuery = {}): Paged<SignedObject> {
    const scope = this.#scope(community)
    return pageOf(messageRows(scope, member, query), query, (row) => presentMessage(scope, row))
  }

  /** Messages and timeline together, as ActivityPub has them: a member's signed objects, a guest's by address. */
  inbox(community: Community, member: Did, query: PageQuery = {}): Paged<unknown> {
    const scope = this.#scope(community)
    const rows = [...messageRows(scope, member, query), ...timelineRows(scope, member, query)].sort(
      comparePlaces('newest'),
    )
    const page = pageOf(rows, query, (row) => {
      if ('position' in row) return presentMessage(scope, row)?.activity
      const { content, objects } = presentPost(scope, row)
      return content?.url ?? objects.toReversed()
    })
    return { ...page, items: page.items.flat() }
  }

  /** Newest first. `about` tells whether the post has been dealt with. */
  reports(community: Community, query: PageQuery = {}): Paged<Report> {
    const scope = this.#scope(community)
    const [time, id, size] = boundsOf(query)
    const rows = scope.sql.all<ReportRow>(
      `SELECT rowid AS id, time, subject, author, reason, object FROM statements INDEXED BY reports
       WHERE community = ? AND kind = 'report' AND counts AND ${older}`,
      ...[community.id, time, Number(id), size],
    )
    return pageOf(rows, query, ({ subject, author, time, reason, object }) => ({
      post: subject,
      reporter: presentAuthor(scope, author),
      reason: statementOf(scope, author, 'report', subject)?.reason ?? reason ?? '',
      time,
      object: object === null ? undefined : scope.objects.get(object).activity,
      about: this.find(community, subject),
    }))
  }

  /** The DIDs and outside actors that a member follows. */
  following(community: Community, member: Did): string[] {
    const text = "SELECT subject FROM statements WHERE author = ? AND kind = 'follow' ORDER BY subject"
    return this.#store.sql.values(text, this.#store.authors.find(community, member) ?? null)
  }

  /** The members who follow a DID or an outside actor. */
  followers(community: Community, target: string): Did[] {
    return this.#store.sql.values(
      `SELECT name FROM statements JOIN authors ON authors.id = author
       WHERE statements.community = ? AND kind = 'follow' AND subject = ? ORDER BY name`,
      ...[community.id, target],
    )
  }

  /** A member's profile, move, identity statements and follows in force, as signed, newest first. */
  statements(community: Community, member: Did, query: PageQuery = {}): Paged<unknown> {
    const [{ sql, objects }, author = null] = this.#by(community, member)
    const [time, id, size] = boundsOf(query)
    const rows = sql.all<Keyed>(
      `SELECT * FROM (SELECT time, object AS id FROM statements
       WHERE author = ? AND kind IN ('profile', 'move', 'identity', 'follow')) WHERE ${older}`,
      ...[author, time, Number(id), size],
    )
    return pageOf(rows, query, (row) => objects.get(Number(row.id)).activity)
  }

  /** Every object of a member's that the host holds, shown or not, and the ids of those that it has erased. */
  exportOf(community: Community, member: Did, query: PageQuery = {}): Paged<Activity> & { erased: string[] } {
    const [{ objects }, author] = this.#by(community, member)
    const [after, , size] = boundsOf(query, 'oldest')
    const rows = author === undefined ? [] : objects.byAuthor(author, after, size)
    const numbered = rows.map(({ seq, activity }) => ({ time: seq, id: '', activity }))
    const erased = rows.filter(({ activity }) => activity === null).map(({ position }) => position.slice(0, 64))
    return { ...pageOf(numbered, query, ({ activity }) => (activity ? JSON.parse(activity) : undefined)), erased }
  }

  likes(community: Community, member: Did, post: PostId): boolean {
    return statementOf(...this.#by(community, member), 'like', post) !== undefined
  }

  profile(community: Community, member: Did): MemberProfile | undefined {
    return statementOf(...this.#by(community, member), 'profile', '')
  }

  move(community: Community, member: Did): Move | undefined {
    return statementOf(...this.#by(community, member), 'move', '')
  }

  /** Ready to attach to that actor (FEP-c390). */
  identityStatement(community: Community, member: Did, actor: string): IdentityStatement | undefined {
    return statementOf(...this.#by(community, member), 'identity', actor)?.statement
  }

  #by(community: Community, member: Did): [Scope, number | undefined] {
    return [this.#scope(community), this.#store.authors.find(community, member)]
  }

  #scope(community: Community): Scope {
    return scopeOf(this.#store, community)
  }
}

function ifShown(post: Post): Post | undefined {
  return post.status === 'shown' ? post : undefined
}

function shownPage(scope: Scope, rows: readonly PostRow[], query: PageQuery): Paged<Post> {
  return pageOf(rows, query, (row) => ifShown(presentPost(scope, row)))
}
