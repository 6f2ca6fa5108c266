import { normaliseId } from '../../../protocol/activitystreams/ids.ts'
import { parseDocument } from '../../../protocol/activitystreams/parse.ts'
import { messageOf } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { guestPostId } from '../../../protocol/objects/ids.ts'
import { CommunityLoop } from '../../community-loop.ts'
import type { HostContext } from '../../context.ts'
import type { Job } from '../../job.ts'
import type { Posts } from '../../posts/posts.ts'
import type { Community } from '../../watcher/communities.ts'
import { refusal } from '../peers/failures.ts'
import type { FetchQueue } from './fetch-queue.ts'
import { authorVersionOf, listingSchema, versionOf } from './listing.ts'
import type { HostsOf } from './post-locator.ts'

interface Progress {
  after: string
  failures: number
  notBefore: number
  running?: Promise<void>
}

const longestPauseMs = 60_000

/** Asks a community's other hosts which guests' posts they hold, and wants those that differ from this host's. */
export function followOtherHosts(context: HostContext, posts: Posts, fetchQueue: FetchQueue, hostsOf: HostsOf): Job {
  const { config, db, log, network, now } = context
  const everyMs = 2 * config.pollMs
  const progress = new Map<string, Progress>()

  async function catchUp(community: Community, host: string, state: Progress, signal: AbortSignal): Promise<void> {
    const address = `${host}/api/v1/communities/${encodeURIComponent(community.did)}/guest-posts`
    while (fetchQueue.hasRoomFor(host)) {
      const answer = await network.request(`${address}?after=${encodeURIComponent(state.after)}`, { signal })
      if (answer.status !== 200) throw refusal(answer)
      const { items, next } = listingSchema.parse(parseDocument(answer.body))
      db.transaction(() => {
        for (const { url, version, author, restored } of items.map((item) => ({
          ...item,
          url: normaliseId(item.url),
        }))) {
          const own = posts.guests.get(community, guestPostId(url))
          const isSame = versionOf(own) === version && (!author || author === authorVersionOf(posts, community, own))
          if (!isSame) fetchQueue.add(community, { url, source: host, said: { deleted: version === null, restored } })
        }
      })()
      state.after = next
      state.failures = 0
      if (items.length < limits.guestPageEntries.value) return
    }
  }

  function visit(community: Community, host: string, signal: AbortSignal): void {
    const key = `${community.id} ${host}`
    const state = progress.get(key) ?? { after: '', failures: 0, notBefore: 0 }
    progress.set(key, state)
    if (now() < state.notBefore) return
    state.running ??= catchUp(community, host, state, signal)
      .catch((error) => {
        state.notBefore = now() + Math.min(longestPauseMs, everyMs * 2 ** state.failures++)
        log.debug({ host }, `cannot list guests' posts: ${messageOf(error)}`)
      })
      .finally(() => {
        state.running = undefined
      })
  }

  const loop = new CommunityLoop(context, {
    name: "other hosts' guests",
    everyMs,
    run(community, signal) {
      for (const host of hostsOf(community)) visit(community, host, signal)
    },
  })
  return {
    start: () => loop.start(),
    async stop() {
      await loop.stop()
      await Promise.all([...progress.values()].map((state) => state.running))
    },
  }
}
