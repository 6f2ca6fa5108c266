import { isSameOrigin } from '../../../protocol/activitystreams/ids.ts'
import { type Reading, read } from '../../../protocol/activitystreams/read.ts'
import { idOf, type Node, nodesOf, valuesOf } from '../../../protocol/activitystreams/values.ts'
import { limits } from '../../../protocol/limits.ts'
import { isPost } from './guest-post.ts'

/** The posts of a thread by id. A value is the post itself, where the thread's server can vouch for it. */
export type ThreadListing = ReadonlyMap<string, Reading | undefined>

/** Reads a collection of posts (FEP-7888, FEP-76ea) or of activities (FEP-171b), as far as `load` gets. */
export async function listThread(thread: string, load: (url: string) => Promise<Node>): Promise<ThreadListing> {
  const listing = new Map<string, Reading | undefined>()
  let page = await load(thread)
  for (let pages = 0; ; pages++) {
    for (const item of [...valuesOf(page.orderedItems), ...valuesOf(page.items)]) {
      const post = postIn(read(item))
      if (post?.id === undefined || listing.size >= limits.threadFetchPosts.value) continue
      const isWhole = isPost(post) && post.actor !== undefined && isSameOrigin(post.id, thread)
      listing.set(post.id, isWhole ? post : undefined)
    }
    if (pages === limits.threadFetchPages.value) break
    const link = page.next ?? (pages === 0 ? page.first : undefined)
    const embedded = nodesOf(link).find((node) => 'orderedItems' in node || 'items' in node)
    const next = idOf(link)
    if (embedded === undefined && (next === undefined || !isSameOrigin(next, thread))) break
    page = embedded ?? (await load(next as string))
  }
  return listing
}

function postIn(item: Reading): Reading | undefined {
  if (item.isReference || isPost(item)) return item
  const [object] = item.objects
  return object && ['Add', 'Announce', 'Create', 'Update'].includes(item.type ?? '') ? postIn(object) : undefined
}
