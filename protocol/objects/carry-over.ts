import type { Did } from '../did.ts'
import type { Signer } from '../keys.ts'
import type { ObjectId, PostId } from './ids.ts'
import { type SignedObject, signObject } from './signed-object.ts'
import type { JudgedPost } from './visibility.ts'

/**
 * Signs an author's posts for another community, as they last stood, with their dates and the ids of their originals.
 * A reply to someone else stands alone there. The same posts give the same ids, so importing twice adds nothing.
 */
export async function carryOver(posts: readonly JudgedPost[], community: Did, signer: Signer): Promise<SignedObject[]> {
  const newIds = new Map<PostId | undefined, ObjectId>()
  const carried: SignedObject[] = []
  const oldestFirst = posts
    .filter(({ status }) => status !== 'deleted')
    .sort((a, b) => (a.post.id < b.post.id ? -1 : 1))
  for (const { post, content } of oldestFirst) {
    const { title, text, warning, images } = content
    const parent = newIds.get(post.statement.parent)
    const statement = { kind: 'post', title, text, warning, images, parent, origin: post.id } as const
    const copy = await signObject({ author: post.author, community, published: post.published, statement }, signer)
    newIds.set(post.id, copy.id)
    carried.push(copy)
  }
  return carried
}
