import { LRUCache } from 'lru-cache'
import { parseDocument } from '../../../protocol/activitystreams/parse.ts'
import { type Post, postSchema } from '../../../protocol/objects/answers.ts'
import { guestPostId, type PostId } from '../../../protocol/objects/ids.ts'
import type { HostContext } from '../../context.ts'
import type { Job } from '../../job.ts'
import { Loop } from '../../loop.ts'
import type { Posts } from '../../posts/posts.ts'
import { unknownGuest } from '../../posts/storage/authors.ts'
import type { Community } from '../../watcher/communities.ts'
import { orElse } from '../peers/failures.ts'
import type { FetchQueue } from './fetch-queue.ts'
import type { HostsOf } from './post-locator.ts'

interface Gap {
  readonly did: string
  readonly id: PostId
  readonly time: number
}

interface Search {
  rounds: number
  notBefore: number
  /** As another host has it. */
  told?: Post
}

const atOnce = 20
/** For how many rounds a post that no host knows is waited for, before its answers are shown without a thread. */
const patience = 10
const askAgainMs = 600_000

/** Guests' posts that have answers and are not here, and those whose placeholder stands in no thread. */
const gaps = `
  SELECT did, gap.id, time FROM (
    SELECT community, parent AS id, min(time) AS time FROM posts AS answer INDEXED BY orphans
    WHERE root IS NULL AND substr(parent, 1, 12) = '000000000000'
      AND NOT EXISTS (SELECT 1 FROM posts WHERE community = answer.community AND id = answer.parent)
    GROUP BY 1, 2
    UNION ALL
    SELECT posts.community, posts.id, time FROM authors CROSS JOIN posts INDEXED BY posts_by_guest ON author = authors.id
    WHERE name = ? AND posts.guest AND parent IS NULL AND outside
  ) AS gap JOIN logs ON logs.id = community`

/**
 * Keeps members' words from depending on a guest's server. Where that no longer gives a post, another host says where
 * the post stood, and a placeholder goes there. Nothing else is taken on that host's word.
 */
export function keepPlaces(context: HostContext, posts: Posts, fetchQueue: FetchQueue, hostsOf: HostsOf): Job {
  const { communities, config, log, network, now } = context
  const searches = new LRUCache<string, Search>({ max: 10_000 })

  async function askHosts(community: Community, id: PostId, signal: AbortSignal): Promise<Post | undefined> {
    const ask = async (host: string): Promise<Post | undefined> => {
      const answer = await network.request(
        `${host}/api/v1/communities/${encodeURIComponent(community.did)}/posts/${id}`,
        { signal },
      )
      const post = answer.status === 200 ? postSchema.safeParse(parseDocument(answer.body)).data : undefined
      const url = post?.content?.url
      if (post?.id !== id || (post.awaiting === 'server' && post.outside && !post.parent)) return undefined
      if (url !== undefined && guestPostId(url) === id) fetchQueue.add(community, { url, source: host })
      return post
    }
    return (await Promise.all(hostsOf(community).map((host) => ask(host).catch(orElse(undefined))))).find(Boolean)
  }

  async function fill({ did, id, time }: Gap, search: Search, signal: AbortSignal): Promise<void> {
    const community = communities.find(did)
    search.told ??= community && (await askHosts(community, id, signal))
    const { told } = search
    const url = told?.content?.url
    // The post itself is better, and its answers are announced only if it comes first.
    const mayCome = told ? url && community && fetchQueue.isUntried(community, url) : ++search.rounds < patience
    if (mayCome || signal.aborted) return
    if (community) posts.guests.putPlaceholder(community, told ?? { id, time, outside: true })
    Object.assign(search, { told: undefined, notBefore: now() + askAgainMs })
  }

  async function run(signal: AbortSignal): Promise<void> {
    const due = posts.store.sql.all<Gap>(gaps, unknownGuest.id).flatMap((gap) => {
      const key = `${gap.did} ${gap.id}`
      const search = searches.get(key) ?? { rounds: 0, notBefore: 0 }
      searches.set(key, search)
      return search.notBefore <= now() ? { gap, search } : []
    })
    await Promise.all(due.slice(0, atOnce).map(({ gap, search }) => fill(gap, search, signal)))
  }

  const loop = new Loop({ name: 'placeholders', log, everyMs: 4 * config.pollMs, run })
  return { start: () => loop.start(), stop: () => loop.stop() }
}
