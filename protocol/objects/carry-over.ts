import type { Did } from '../did.ts'
import type { Signer } from '../keys.ts'
import type { Facts } from './facts.ts'
import type { ObjectId, PostId } from './ids.ts'
import { type SignedObject, signObject } from './signed-object.ts'
import { inForce } from './standings.ts'
import { isOfKind, type JudgedPost } from './visibility.ts'

/**
 * Signs an author's shown posts for another community, as they last stood, with their dates and the ids of their
 * originals. A reply to someone else stands alone there. `present` is what the author has there already: a post that
 * was carried before, in either direction, is not carried again.
 */
export async function carryOver(
  posts: readonly JudgedPost[],
  community: Did,
  signer: Signer,
  present: readonly SignedObject[] = [],
): Promise<SignedObject[]> {
  const newIds = new Map<PostId | undefined, ObjectId>()
  for (const { id, statement } of present.filter((object) => isOfKind(object, 'post'))) {
    newIds.set(statement.origin ?? id, id)
  }
  const carried: SignedObject[] = []
  const oldestFirst = posts.filter(({ status }) => status === 'shown').sort((a, b) => (a.post.id < b.post.id ? -1 : 1))
  for (const { post, content } of oldestFirst) {
    const { title, text, warning, images, documents } = content
    const origin = post.statement.origin ?? post.id
    if (!newIds.has(origin)) {
      const parent = newIds.get(post.statement.parent)
      const statement = { kind: 'post', title, text, warning, images, documents, parent, origin } as const
      const copy = await signObject({ author: post.author, community, published: post.published, statement }, signer)
      newIds.set(origin, copy.id)
      carried.push(copy)
    }
    newIds.set(post.id, newIds.get(origin) as ObjectId)
  }
  return carried
}

/** An author's follows and profile, signed for another community. They keep their dates, so later words there hold. */
export function carryStandings(
  objects: readonly SignedObject[],
  facts: Facts,
  community: Did,
  signer: Signer,
): Promise<SignedObject[]> {
  const holding: SignedObject[] = [...inForce(objects, 'follow', facts), ...inForce(objects, 'profile', facts)]
  return Promise.all(
    holding.map(({ author, published, statement }) => signObject({ author, community, published, statement }, signer)),
  )
}
