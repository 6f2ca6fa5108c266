// Applies the rule of erasure to what a host holds.
import type { Ban } from '../../../protocol/community/records.ts'
import { filesOf } from '../../../protocol/objects/archive.ts'
import { erasureOf } from '../../../protocol/objects/erasure.ts'
import type { PostId } from '../../../protocol/objects/ids.ts'
import { isTombstone, type SignedObject, tombstoneOf } from '../../../protocol/objects/signed-object.ts'
import { faultOf, isOfKind } from '../../../protocol/objects/visibility.ts'
import type { Instant } from '../../../protocol/time.ts'
import { banFiles, bannedFilesOf } from '../../media/bans.ts'
import { takedownOf } from '../../media/takedowns.ts'
import { hasMark } from '../storage/marks.ts'
import type { StoredObject } from '../storage/objects.ts'
import type { Scope } from '../storage/store.ts'

/** What others than its author have decided about a post. */
export interface Removal {
  readonly ban?: Ban
  readonly isTakenDown: boolean
  /** Its content is to go now. */
  readonly isCondemned: boolean
  /** While the removal can still be reversed: when, by the chain's clock, that ends. */
  readonly erasesAt?: Instant
}

export interface Remains {
  /** The objects as they are afterwards. */
  readonly objects: StoredObject[]
  /** The versions whose files must be kept, shown or not. */
  readonly kept: readonly SignedObject[]
}

export function removalOf(scope: Scope, id: PostId): Removal {
  const { sql, community, view } = scope
  const ban = view.ban('post', id)
  const isTakenDown = takedownOf(sql, id) !== undefined
  if (ban === undefined || isTakenDown) return { ban, isTakenDown, isCondemned: isTakenDown }
  const erasesAt = ban.at.time + community.view(ban.at.height).settings.parameters.delay
  // Not the wall's clock: a host that is behind may have missed the reversal.
  const isCondemned = erasesAt <= (community.log.complete?.time ?? 0) || hasMark(scope, 'erase', id)
  return { ban, isTakenDown, isCondemned, erasesAt: isCondemned ? undefined : erasesAt }
}

/** Erases what is due among one author's objects about a post, or about their profile. */
export function eraseDue(
  scope: Scope,
  author: number,
  subject: string,
  objects: StoredObject[],
  { ban, isCondemned }: Removal,
): Remains {
  const { sql, community, facts } = scope
  const [only, second] = objects
  if (second === undefined && only?.statement.kind === 'post' && !isTombstone(only) && !ban && !isCondemned) {
    return { objects, kept: objects }
  }
  const { current, erasesPost, erased, covers } = erasureOf(subject, objects, facts, isCondemned)
  const removal = { community: community.id, post: subject }
  if (ban !== undefined && objects.some((object) => isOfKind(object, 'post'))) {
    const shown = erasureOf(subject, objects, facts, false).current
    const vouched = scope.objects.erasuresAbout(author, subject).filter((row) => row.isPost && row.vouched)
    const told = vouched.flatMap(({ seq }) => hashesInTombstone(scope.objects.get(seq)))
    banFiles(sql, { ...removal, since: ban.at.time * 1000 }, [...hashesIn(shown), ...told])
  }
  const due = objects.filter((object) => erased.includes(object) && !isTombstone(object))
  for (const object of due) {
    const tombstone = isOfKind(object, 'post') ? tombstoneOf(object, bannedFilesOf(sql, removal)) : undefined
    scope.objects.erase(community, object, tombstone)
  }
  for (const row of scope.objects.erasuresAbout(author, subject)) {
    const isFinal = row.isPost ? row.vouched === 1 && erasesPost : covers(row.position.slice(0, 64))
    // An enforcer's order to erase is not undone by their leaving office.
    scope.objects.setFinal(community, row, isFinal || (row.final === 1 && ban !== undefined))
  }
  const remaining = due.length === 0 ? objects : scope.objects.about(author, subject)
  const doubted = remaining.filter((object) => faultOf(object, facts) === 'compromised_key')
  return { objects: remaining, kept: current === undefined ? doubted : [current, ...doubted] }
}

/** Its address stays, so that it is not fetched again. */
export function eraseGuestPost({ sql, community }: Scope, id: PostId): void {
  sql.run('UPDATE guest_posts SET post = NULL WHERE community = ? AND id = ? AND post NOT NULL', community.id, id)
}

function hashesIn(object: SignedObject | undefined): string[] {
  return object === undefined ? [] : filesOf(object).map(({ hash }) => hash)
}

function hashesInTombstone({ activity }: SignedObject): string[] {
  return activity.type === 'Tombstone' ? (activity.attachment ?? []).map((urn) => urn.slice(-64)) : []
}
