// The one rule of what is shown, for hosts and clients: a function of a set of objects and of the chain's state.
import type { ContentKind } from '../community/records.ts'
import { ForaError, quoted } from '../errors.ts'
import { minute } from '../time.ts'
import type { Facts } from './facts.ts'
import type { PostId } from './ids.ts'
import { isTombstone, type SignedObject } from './signed-object.ts'
import type { Content, Statement, StatementKind, StatementOf } from './statements.ts'

/** Why an object says nothing. */
export type Fault = 'not_member' | 'unknown_key' | 'compromised_key' | 'banned'

export type PostStatus = 'shown' | 'deleted' | 'removed' | 'disallowed' | Fault

export interface JudgedPost {
  readonly status: PostStatus
  readonly post: SignedObject<StatementOf<'post'>>
  readonly edit?: SignedObject<StatementOf<'edit'>>
  readonly deletion?: SignedObject<StatementOf<'delete'>>
  /** The latest version. */
  readonly content: Content
  /** Its place in feeds and threads, in milliseconds. */
  readonly time: number
}

/** Allows for a block's time lagging behind an author's clock. */
const graceSeconds: number = minute

/** The ways out, which stay open to a banned or departed member. */
export const exitKinds: ReadonlySet<StatementKind> = new Set(['delete', 'move', 'identity'])

/** Undefined when the object counts. No date plays a part in this. */
export function faultOf({ author, key, statement }: SignedObject, facts: Facts): Fault | undefined {
  const { status, keys } = facts.standing(author)
  if (status === undefined || status === 'invited') return 'not_member'
  if (keys[key] === undefined) return 'unknown_key'
  if (keys[key] === 'compromised') return 'compromised_key'
  return status === 'banned' && !exitKinds.has(statement.kind) ? 'banned' : undefined
}

const reasons: Readonly<Record<Fault, string>> = {
  not_member: 'is not a member of this community. Join it first.',
  unknown_key: 'has no such key for signing posts: the object is forged, or the key is not in their DID document.',
  compromised_key: 'has revoked this key as compromised. Sign with another.',
  banned: 'is banned from this community.',
}

export function refusalFor(fault: Fault, author: string): ForaError {
  return new ForaError('forbidden', fault, `${quoted(author)} ${reasons[fault]}`)
}

/**
 * When the signer lost the right to say anything new, in milliseconds; infinite while they have it. What they signed
 * stands, and nothing proves when they signed it, so it is all taken to be no later than this.
 */
export function lapseOf({ author, key, statement }: SignedObject, facts: Facts): number {
  const { ended, keys } = facts.standing(author)
  const ends = [keys[key], exitKinds.has(statement.kind) ? undefined : ended].filter((end) => typeof end === 'number')
  return (Math.min(...ends) + graceSeconds) * 1000
}

export function timeOf(object: SignedObject, facts: Facts): number {
  return Math.min(object.published, lapseOf(object, facts))
}

/** What an object is about. Among one author's objects of one kind and subject, the last word holds. */
export function subjectOf({ id, statement }: SignedObject): string {
  if ('post' in statement) return statement.post
  if (statement.kind === 'follow') return statement.target
  if (statement.kind === 'identity') return statement.statement.alsoKnownAs
  return statement.kind === 'post' || statement.kind === 'message' ? id : ''
}

/** The latest of the objects that count, which may be an undo. */
export function lastWord<Said extends Statement>(
  objects: readonly SignedObject<Said>[],
  facts: Facts,
): SignedObject<Said> | undefined {
  return latest(
    objects.filter((object) => faultOf(object, facts) === undefined),
    facts,
  )
}

export function isOfKind<Kind extends StatementKind>(
  object: SignedObject,
  kind: Kind,
): object is SignedObject<StatementOf<Kind>> {
  return object.statement.kind === kind
}

/** Judges a post by any objects, in any order. Undefined when the post itself is not among them. */
export function judgePost(id: PostId, objects: readonly SignedObject[], facts: Facts): JudgedPost | undefined {
  const about = objects.filter((object) => subjectOf(object) === id)
  const copies = about.filter((object) => isOfKind(object, 'post'))
  const whole = copies.filter((copy) => !isTombstone(copy))
  // Only a whole post proves who wrote it: anyone can sign a hash.
  const own = copies.filter(({ author }) => author === (whole[0]?.author ?? author))
  const post = lastWord(whole, facts) ?? lastWord(own, facts) ?? latest(own, facts)
  if (post === undefined) return undefined
  const time = timeOf(post, facts)
  // A retired key has no say over a post from after its time.
  const changes = about.filter((object) => object.author === post.author && lapseOf(object, facts) >= time)
  const edits = changes.filter((object) => isOfKind(object, 'edit'))
  const replacing = edits.filter(({ statement }) => statement.replaces && statement.parent === post.statement.parent)
  const replacement = lastWord(replacing, facts)
  const plain = isTombstone(post) ? [] : edits.filter(({ statement }) => !statement.replaces)
  const edit = replacement ?? lastWord(plain, facts)
  const deletions = changes.filter((object) => isOfKind(object, 'delete'))
  const deletion = lastWord(deletions, facts)
  const content = (edit ?? post).statement
  const fault = faultOf(replacement ?? post, facts)
  let status: PostStatus = fault ?? (forbiddenKind(content, facts) ? 'disallowed' : 'shown')
  if (facts.isRemoved(id) || (isTombstone(post) && (replacement ?? fault) === undefined)) status = 'removed'
  if (deletion !== undefined) status = 'deleted'
  return { status, post, edit, deletion, content, time }
}

/** The first kind of content that the community does not allow. */
export function forbiddenKind({ title, text, images, documents }: Content, facts: Facts): ContentKind | undefined {
  const kinds: ContentKind[] = []
  if (title || text.trim() !== '') kinds.push('text')
  if (images !== undefined && images.length > 0) kinds.push('image')
  if (documents !== undefined && documents.length > 0) kinds.push('document')
  return kinds.find((kind) => !facts.contentKinds.includes(kind))
}

/** A total order, so that every reader picks the same object. */
function latest<T extends SignedObject>(objects: readonly T[], facts: Facts): T | undefined {
  return objects.reduce<T | undefined>((best, next) => {
    if (best === undefined) return next
    const lead = timeOf(next, facts) - timeOf(best, facts)
    return lead > 0 || (lead === 0 && next.id + next.key > best.id + best.key) ? next : best
  }, undefined)
}
