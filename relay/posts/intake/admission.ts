// What a host takes in. From a peer's set it copies whatever a member really signed, so that all sets end up equal and
// an unban can restore it. What is handed to it as new must also be something that its author may say now.

import { isUpgraded, needsUpgrade } from '../../../protocol/community/upgrade.ts'
import type { Did } from '../../../protocol/did.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { filesOf } from '../../../protocol/objects/archive.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import {
  isPostdated,
  isSecondVersion,
  isTombstone,
  type SignedObject,
} from '../../../protocol/objects/signed-object.ts'
import type { StatementOf } from '../../../protocol/objects/statements.ts'
import { exitKinds, faultOf, forbiddenKind, refusalFor, subjectOf } from '../../../protocol/objects/visibility.ts'
import { bannedFile, isFileBanned } from '../../media/bans.ts'
import { namesFile } from '../../media/uses.ts'
import { findRow, placeUnder } from '../indexing/post-index.ts'
import { Correspondents } from '../storage/correspondents.ts'
import { isEnforcer, markedAt, pinnedPosts } from '../storage/marks.ts'
import type { Scope } from '../storage/store.ts'

/** How objects reach a host. `sender` is the caller's address, or the peer's. */
export type Source = { readonly sender: string } & (
  | { readonly via: 'outbox' | 'import'; readonly member: Did }
  | { readonly via: 'push' }
  /** `listed`: from a seed host, or a peer that the operator named. */
  | { readonly via: 'copy'; readonly listed: boolean }
)

/** The checks that need neither the signature nor the chain. */
export function checkEnvelope(object: SignedObject, community: Did, source: Source, now: number): void {
  if (object.community !== community) {
    throw new ForaError('refused', 'wrong_community', `The object was signed for ${quoted(object.community)}.`)
  }
  if ('member' in source && source.member !== object.author) {
    throw new ForaError('forbidden', 'not_author', 'A member may hand in only their own objects.')
  }
  if (isPostdated(object, now)) {
    throw new ForaError('refused', 'future_date', "The object is dated in the future. Check your device's clock.")
  }
}

/**
 * Whether a tombstone's word on its post's place and files is taken for good: from a listed host, or, without files,
 * from its author's export. Any other holds a place until a better one comes.
 */
export function isVouchedFor({ activity }: SignedObject, source: Source): boolean {
  return source.via === 'import' ? !('attachment' in activity) : source.via === 'copy' && source.listed
}

/** Throws unless the host may store the object. */
export function checkAdmission(scope: Scope, object: SignedObject, source: Source): void {
  const { facts, view } = scope
  const { author, key, statement } = object
  const fault = faultOf(object, facts)
  const isTakenAsItIs = source.via === 'copy' || (isTombstone(object) && source.via !== 'outbox')
  // Released clients, which stop at an upgrade, would take this host for a forger.
  // Marks and tombstones reach them in no answer.
  const isUnreadable = isSecondVersion(object) && statement.kind !== 'mark' && !isTombstone(object)
  if (isUnreadable && !isUpgraded(view))
    throw needsUpgrade('A PDF, an encrypted report or an edit that erases its post')
  if (isTakenAsItIs && fault !== 'not_member' && fault !== 'unknown_key') return
  if (isTombstone(object) && fault === undefined) throw new ForaError('refused', 'erased', 'A tombstone is no post.')
  if (fault !== undefined) throw refusalFor(fault, view.nameOf(author))

  const { keys, ended } = facts.standing(author)
  if (ended !== undefined && !exitKinds.has(statement.kind)) {
    throw view.summary.dissolved
      ? new ForaError('gone', 'dissolved', 'This community has been dissolved, and takes no new posts.')
      : refusalFor('not_member', view.nameOf(author))
  }
  if (source.via !== 'import' && keys[key] !== 'current') {
    throw new ForaError('forbidden', 'retired_key', 'This key has been retired. Sign with a current one.')
  }
  const forbidden = 'text' in statement ? forbiddenKind(statement, facts) : undefined
  if (forbidden !== undefined) {
    throw new ForaError(
      'refused',
      'kind_not_allowed',
      `This community does not allow content of the kind ${forbidden}.`,
    )
  }
  if (statement.kind === 'post' && statement.parent !== undefined) {
    checkPlace(scope, scope.authors.find(scope.community, author), statement.parent)
    const written = source.via === 'outbox' ? undefined : object.published
    if (!isEnforcer(scope, author)) checkUnlocked(scope, statement.parent, written)
  }
  if (statement.kind === 'mark' && source.via !== 'import' && !isEnforcer(scope, author)) {
    throw new ForaError('forbidden', 'not_enforcer', `Only enforcers may ${statement.mark} a post.`)
  }
  checkFiles(scope, object)
  if (source.via === 'outbox') checkSense(scope, object)
}

/** A reply `written` before the lock may still be on its way from another host. */
export function checkUnlocked(
  scope: Scope,
  parent: PostId,
  written = Number.MAX_SAFE_INTEGER,
  place = placeUnder(scope, parent),
): void {
  const root = place?.root
  const lockedAt = root === undefined ? undefined : markedAt(scope, 'lock', root)
  if (lockedAt !== undefined && lockedAt <= written) {
    throw new ForaError('forbidden', 'locked', 'An enforcer has locked this thread, so it takes no new replies.')
  }
}

function checkFiles({ sql, community, authors }: Scope, object: SignedObject): void {
  for (const { hash } of filesOf(object)) {
    const isKept = (): boolean => namesFile(sql, authors.find(community, object.author), subjectOf(object), hash)
    if (isFileBanned(sql, community.id, hash) && !isKept()) throw bannedFile()
  }
}

export function checkPlace(
  scope: Scope,
  author: number | undefined,
  parent: PostId,
  place = placeUnder(scope, parent),
): void {
  if (place !== undefined && place.depth > limits.replyDepth.value) {
    const message = `Replies nest at most ${limits.replyDepth.value} deep. Answer a post higher in the thread.`
    throw new ForaError('refused', 'too_deep', message)
  }
  if (place !== undefined) return
  const orphans = scope.sql.value<number>(
    'SELECT count(*) FROM posts WHERE author = ? AND root IS NULL',
    author ?? null,
  )
  if ((orphans ?? 0) >= limits.orphanReplies.value) {
    const message = `${limits.orphanReplies.value} replies by this author already wait for posts that this host lacks.`
    throw new ForaError('refused', 'unknown_parent', message)
  }
}

/** Such an object would be harmless, but its author should hear that it has no effect. */
function checkSense(scope: Scope, { author, statement }: SignedObject): void {
  if (statement.kind === 'edit' || statement.kind === 'delete') {
    const row = findRow(scope, statement.post)
    if (row !== undefined && row.author !== scope.authors.find(scope.community, author)) {
      throw new ForaError('forbidden', 'not_author', `Only its author can ${statement.kind} a post.`)
    }
    if (statement.kind === 'edit' && (row?.status === 'deleted' || row?.status === 'removed')) {
      throw new ForaError('gone', row.status, `That post has been ${row.status}.`)
    }
  }
  const answered = statement.kind === 'post' && statement.parent ? findRow(scope, statement.parent) : undefined
  // Other servers fetch what a reply answers.
  if (answered?.guest && answered.status === 'disallowed' && !answered.was_shown) {
    throw new ForaError('forbidden', 'held', 'That post has not been let in, so it cannot be answered yet.')
  }
  if (statement.kind === 'mark') checkMark(scope, statement)
  const stranger =
    statement.kind === 'message' &&
    statement.to.find(
      (did) => !scope.view.member(did) && !new Correspondents(scope.sql, scope.community, author).get(did),
    )
  if (stranger) throw new ForaError('notFound', 'unknown_recipient', `${quoted(stranger)} is not a member here.`)
}

function checkMark(scope: Scope, { mark, post, undo }: StatementOf<'mark'>): void {
  if (mark === 'erase' && undo) throw new ForaError('refused', 'erased', 'What is erased cannot be brought back.')
  if (mark === 'erase' && scope.view.ban('post', post) === undefined) {
    throw new ForaError('refused', 'not_removed', 'Only a post that has been removed can be erased. Remove it first.')
  }
  if ((mark === 'pin' || mark === 'lock') && findRow(scope, post)?.parent) {
    throw new ForaError('refused', 'not_a_thread', `That is a reply. Name its thread's first post to ${mark} it.`)
  }
  if (mark === 'pin' && !undo && pinnedPosts(scope).filter((id) => id !== post).length >= limits.pinnedPosts.value) {
    throw new ForaError('refused', 'too_many_pins', `${limits.pinnedPosts.value} threads are pinned. Unpin one first.`)
  }
}
