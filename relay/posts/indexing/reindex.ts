// Applies the visibility rule to what a host holds. Indexing is idempotent, and never looks at the order of arrival.

import { filesOf } from '../../../protocol/objects/archive.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import { isTombstone, type SignedObject } from '../../../protocol/objects/signed-object.ts'
import { marks, type StatementOf } from '../../../protocol/objects/statements.ts'
import { isOfKind, judgePost, lastWord, timeOf } from '../../../protocol/objects/visibility.ts'
import { isFileBanned } from '../../media/bans.ts'
import { recordImages } from '../../media/uses.ts'
import type { StandingKind } from '../storage/changes.ts'
import type { StoredObject } from '../storage/objects.ts'
import type { Scope } from '../storage/store.ts'
import { eraseDue, eraseGuestPost, type Removal, removalOf } from './erasing.ts'
import { indexedGuestPost } from './guest-post.ts'
import { findRow, indexPost, type PostRow } from './post-index.ts'

const standingKinds: readonly StandingKind[] = ['like', 'follow', 'report', 'profile', 'move', 'identity']

/** Judges all that a member has said about one subject. */
export function reindexSubject(
  scope: Scope,
  author: number,
  subject: string,
  news: boolean,
  fresh?: StoredObject,
): void {
  const objects = scope.objects.about(author, subject, fresh)
  if (subject === '') reindexProfile(scope, author, objects)
  else if (settleMemberPost(scope, author, subject, objects, news)) reindexReplies(scope, subject, news)
  if (objects.every((object) => isOfKind(object, 'post'))) return
  for (const kind of standingKinds) {
    const said = objects.filter((object) => isOfKind(object, kind))
    if (said.length > 0) settleStatement(scope, { kind, author, subject }, said, news)
  }
  if (objects.some((object) => isOfKind(object, 'mark'))) reindexMarks(scope, { author, subject }, objects, news)
}

/** Judges a post again, and places the replies that were waiting for it. */
export function reindexPost(scope: Scope, row: PostKey, news: boolean): void {
  if (settleAlone(scope, row, news)) reindexReplies(scope, row.id, news)
  if (!row.guest) return
  // A thread that is let in takes its guests' answers along.
  const text =
    'SELECT id, author, guest FROM posts INDEXED BY replies_by_root WHERE community = ? AND root = ? AND parent NOT NULL AND guest ORDER BY time'
  for (const reply of scope.sql.all<PostKey>(text, scope.community.id, row.id)) settleAlone(scope, reply, news)
}

/** Recursion ends at the limit of nesting, past which nothing gets a place. */
export function reindexReplies(scope: Scope, parent: PostId, news: boolean): void {
  const text = 'SELECT id, author, guest FROM posts INDEXED BY replies_by_parent WHERE community = ? AND parent = ?'
  for (const reply of scope.sql.all<PostKey>(text, scope.community.id, parent)) reindexPost(scope, reply, news)
}

type PostKey = Pick<PostRow, 'id' | 'author' | 'guest'>

function settleAlone(scope: Scope, { id, author, guest }: PostKey, news: boolean): boolean {
  if (!guest) return settleMemberPost(scope, author, id, scope.objects.about(author, id), news)
  const { isCondemned, erasesAt } = removalOf(scope, id)
  if (isCondemned) eraseGuestPost(scope, id)
  return indexPost(scope, { ...indexedGuestPost(scope, id, author), erasesAt }, news)
}

function settleMemberPost(scope: Scope, author: number, id: PostId, held: StoredObject[], news: boolean): boolean {
  if (!held.some(({ statement }) => 'text' in statement)) return false
  const removal = removalOf(scope, id)
  const { objects, kept } = eraseDue(scope, author, id, held, removal)
  const judged = judgePost(id, objects, scope.facts)
  if (judged === undefined || (isTombstone(judged.post) && isAnothers(scope, author, id))) return false
  const { post, edit, deletion, content, status, time } = judged
  const { title, warning, text, images = [], documents = [] } = content
  if (held.some((object) => filesOf(object).length > 0)) {
    const shown = status === 'shown' ? (edit ?? post) : undefined
    useFiles(scope, { author, subject: id }, kept, shown, removal.ban ? 0 : post.published)
  }
  const evidence = objects.filter((object) => [post, edit, deletion].some((each) => each === object))
  return indexPost(
    scope,
    {
      id,
      author,
      guest: false,
      parent: post.statement.parent,
      time,
      status,
      version: edit?.id ?? '',
      evidence: evidence.map(({ seq }) => seq),
      words: [title, warning, text, ...images.map(({ alt }) => alt), ...documents.map(({ name }) => name)],
      erasesAt: removal.erasesAt,
    },
    news,
  )
}

/** Any member can sign a tombstone for any post, so one yields to the whole post, and to one that is better vouched for. */
function isAnothers(scope: Scope, author: number, id: PostId): boolean {
  const holder = findRow(scope, id)?.author ?? author
  const claimOf = (who: number): number => {
    if (scope.objects.about(who, id).some((object) => isOfKind(object, 'post') && !isTombstone(object))) return 2
    return Number(scope.objects.erasuresAbout(who, id).some(({ isPost, vouched }) => isPost && vouched))
  }
  return holder !== author && claimOf(holder) >= claimOf(author)
}

function reindexProfile(scope: Scope, author: number, objects: StoredObject[]): void {
  const none: Removal = { isTakenDown: false, isCondemned: false }
  const { kept } = eraseDue(scope, author, '', objects, none)
  const profiles = objects.filter((object) => isOfKind(object, 'profile'))
  const shown = scope.facts.contentKinds.includes('image') ? lastWord(profiles, scope.facts) : undefined
  useFiles(scope, { author, subject: '' }, kept, shown, shown?.published ?? 0)
}

/** One that takes a mark away is kept, since it overrules what other enforcers said before. */
function reindexMarks(scope: Scope, slot: Omit<Slot, 'kind'>, objects: StoredObject[], news: boolean): void {
  const { sql, community, facts } = scope
  const said = objects.filter((object) => isOfKind(object, 'mark')) as (StoredObject &
    SignedObject<StatementOf<'mark'>>)[]
  for (const mark of marks) {
    const last = lastWord(
      said.filter(({ statement }) => statement.mark === mark),
      facts,
    ) as (typeof said)[number] | undefined
    const key = [community.id, mark, slot.subject, slot.author]
    sql.run(`DELETE FROM statements WHERE ${isSlot}`, ...key)
    if (last === undefined) continue
    const insert =
      'INSERT INTO statements (community, kind, subject, author, time, object, counts) VALUES (?, ?, ?, ?, ?, ?, ?)'
    sql.run(insert, ...key, timeOf(last, facts), last.seq, Number(!last.statement.undo))
  }
  const row = findRow(scope, slot.subject)
  if (row !== undefined) reindexPost(scope, row, news)
}

const isSlot = 'community = ? AND kind = ? AND subject = ? AND author = ?'

interface Slot {
  readonly kind: StandingKind
  readonly author: number
  readonly subject: string
}

function settleStatement(scope: Scope, { kind, author, subject }: Slot, said: StoredObject[], news: boolean): void {
  const { sql, community, facts, changes } = scope
  const last = lastWord(said, facts)
  const holding = said.find((object) => object === last && !('undo' in object.statement))
  const key = [community.id, kind, subject, author]
  const before = sql.value<number>(`SELECT object FROM statements WHERE ${isSlot}`, ...key)
  if (holding === undefined) sql.run(`DELETE FROM statements WHERE ${isSlot}`, ...key)
  else {
    const replace = 'REPLACE INTO statements (community, kind, subject, author, time, object) VALUES (?, ?, ?, ?, ?, ?)'
    sql.run(replace, ...key, timeOf(holding, facts), holding.seq)
  }
  if (before !== holding?.seq) changes.record(community, kind, subject, author, news, holding === undefined)
}

/** `written` is when the post or profile first was. */
function useFiles(
  { sql, community }: Scope,
  slot: Omit<Slot, 'kind'>,
  kept: readonly SignedObject[],
  shown: SignedObject | undefined,
  written: number,
): void {
  const hashesOf = (object: SignedObject): string[] => filesOf(object).map(({ hash }) => hash)
  const allowed = kept.flatMap(hashesOf).filter((hash) => !isFileBanned(sql, community.id, hash, written))
  const files = new Map(allowed.map((hash) => [hash, shown !== undefined && hashesOf(shown).includes(hash)]))
  recordImages(sql, { ...slot, community: community.id, files })
}
