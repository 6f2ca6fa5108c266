// Applies the visibility rule to what a host holds. Settling is idempotent, and never looks at the order of arrival.
import type { PostId } from '../../../protocol/objects/ids.ts'
import type { Image } from '../../../protocol/objects/statements.ts'
import { isOfKind, judgePost, lastWord, timeOf } from '../../../protocol/objects/visibility.ts'
import { recordImages } from '../../media/uses.ts'
import type { StandingKind } from '../storage/changes.ts'
import type { StoredObject } from '../storage/objects.ts'
import type { Scope } from '../storage/store.ts'
import { indexedGuestPost } from './guest-post.ts'
import { indexPost, type PostRow } from './post-index.ts'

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
  if (settleMemberPost(scope, author, subject, objects, news)) reindexReplies(scope, subject, news)
  if (objects.every((object) => isOfKind(object, 'post'))) return
  for (const kind of standingKinds) {
    const said = objects.filter((object) => isOfKind(object, kind))
    if (said.length > 0) settleStatement(scope, { kind, author, subject }, said, news)
  }
}

/** Judges a post again, and places the replies that were waiting for it. */
export function reindexPost(scope: Scope, row: PostKey, news: boolean): void {
  if (settleAlone(scope, row, news)) reindexReplies(scope, row.id, news)
}

/** Recursion ends at the limit of nesting, past which nothing gets a place. */
export function reindexReplies(scope: Scope, parent: PostId, news: boolean): void {
  const text = 'SELECT id, author, guest FROM posts INDEXED BY replies_by_parent WHERE community = ? AND parent = ?'
  for (const reply of scope.sql.all<PostKey>(text, scope.community.id, parent)) reindexPost(scope, reply, news)
}

type PostKey = Pick<PostRow, 'id' | 'author' | 'guest'>

function settleAlone(scope: Scope, { id, author, guest }: PostKey, news: boolean): boolean {
  return guest
    ? indexPost(scope, indexedGuestPost(scope, id, author), news)
    : settleMemberPost(scope, author, id, scope.objects.about(author, id), news)
}

function settleMemberPost(scope: Scope, author: number, id: PostId, objects: StoredObject[], news: boolean): boolean {
  const judged = judgePost(id, objects, scope.facts)
  if (judged === undefined) return false
  const { post, edit, deletion, content, status, time } = judged
  const { title, warning, text, images = [] } = content
  if (objects.some(({ statement }) => 'images' in statement && statement.images !== undefined)) {
    useImages(scope, author, id, status === 'deleted' ? [] : images, status === 'shown')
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
      words: [title, warning, text, ...images.map(({ alt }) => alt)],
    },
    news,
  )
}

interface Slot {
  readonly kind: StandingKind
  readonly author: number
  readonly subject: string
}

function settleStatement(scope: Scope, { kind, author, subject }: Slot, said: StoredObject[], news: boolean): void {
  const { sql, community, facts, changes } = scope
  const last = lastWord(said, facts)
  const holding = said.find((object) => object === last && !('undo' in object.statement))
  const slot = 'community = ? AND kind = ? AND subject = ? AND author = ?'
  const key = [community.id, kind, subject, author]
  const before = sql.value<number>(`SELECT object FROM statements WHERE ${slot}`, ...key)
  if (holding === undefined) sql.run(`DELETE FROM statements WHERE ${slot}`, ...key)
  else {
    const replace = 'REPLACE INTO statements (community, kind, subject, author, time, object) VALUES (?, ?, ?, ?, ?, ?)'
    sql.run(replace, ...key, timeOf(holding, facts), holding.seq)
  }
  if (kind === 'profile') {
    const icon = holding?.statement.kind === 'profile' ? holding.statement.icon : undefined
    useImages(scope, author, subject, icon === undefined ? [] : [icon], facts.contentKinds.includes('image'))
  }
  if (before !== holding?.seq) changes.record(community, kind, subject, author, news, holding === undefined)
}

function useImages(scope: Scope, author: number, subject: string, images: readonly Image[], shown: boolean): void {
  const hashes = images.map(({ hash }) => hash)
  recordImages(scope.sql, { community: scope.community.id, author, subject, hashes, shown })
}
