import { setImmediate } from 'node:timers/promises'
import Sqlite from 'better-sqlite3'
import type { HostContext } from '../../context.ts'
import type { Sql } from '../../database/statements.ts'
import type { Job } from '../../job.ts'
import { Loop } from '../../loop.ts'
import type { Change } from '../../posts/storage/changes.ts'
import type { Community } from '../../watcher/communities.ts'
import { inCommunity } from '../activities/builders.ts'
import { type LocalActor, personOf } from '../actors/local-actor.ts'
import type { Published } from '../serving/json-ld.ts'
import { Audience, type PublishingParts } from './audience.ts'
import { publishGuestPost } from './guest-posts.ts'
import { actorsChangedBy, publishEntry } from './log-entries.ts'
import { publishLike, publishMemberPost } from './member-posts.ts'

interface Cursor {
  readonly entry: number
  readonly change: number
}

/** A log entry, or a change to posts. */
interface Item {
  readonly reached: Partial<Cursor>
  /** Those whose documents it changes. */
  readonly actors: readonly LocalActor[]
  publish(audience: Audience): void
}

export type Describe = (actor: LocalActor) => Promise<Published>

/** A step is one transaction. An item may become a delivery to every follower or to none, so time also ends it. */
const batch = 500
const stepMs = 20
/** Events come once for each post. When they come fast, this pause between steps lets many share one write. */
const gatherMs = 20

/** Turns the log and the changes to posts into deliveries. Its cursors move in the transaction that queues them. */
export function createPublisher(context: HostContext, sql: Sql, parts: PublishingParts, describe: Describe): Job {
  const { communities, events, log } = context

  /** What was already history when this host first caught up is not news to anyone. */
  const cursorOf = (community: Community): Cursor =>
    sql.get('SELECT entry, change FROM publishing_cursors WHERE community = ?', community.id) ?? {
      entry: community.log.newsAfter,
      change: 0,
    }

  /** Says whether there was anything to do. */
  async function step(community: Community): Promise<boolean> {
    const cursor = cursorOf(community)
    const entries = community.log.entries({ after: cursor.entry, limit: batch })
    // A reply must not overtake the proposal that it answers.
    const changes = entries.length === batch ? [] : parts.posts.changes.after(community, cursor.change, batch)
    if (entries.length === 0 && changes.length === 0) return false
    const items: Item[] = [
      ...entries.map((entry) => ({
        reached: { entry: entry.seq },
        actors: actorsChangedBy(community, entry),
        publish: (audience: Audience) => publishEntry(audience, entry),
      })),
      ...changes.map((change) => ({
        reached: { change: change.seq },
        actors: changesProfile(change) ? [personOf(community, change.author) ?? []].flat() : [],
        publish: (audience: Audience) => publishChange(audience, change),
      })),
    ]
    const documents = await documentsToSend(
      community,
      items.flatMap(({ actors }) => actors),
    )
    const audience = new Audience(community, parts)
    sql.transaction(() => {
      const deadline = performance.now() + stepMs
      const next = { ...cursor }
      const changed = new Set<string>()
      for (const { reached, actors, publish } of items) {
        alone(() => publish(audience), reached)
        Object.assign(next, reached)
        for (const { id } of actors) changed.add(id)
        if (performance.now() > deadline) break
      }
      for (const document of documents) if (changed.has(document.id)) publishActor(audience, document)
      sql.run('REPLACE INTO publishing_cursors VALUES (?, ?, ?)', community.id, next.entry, next.change)
    })
    return true
  }

  /** One item that cannot be published must not hold up all later ones. A failure of the disk is tried again. */
  function alone(publish: () => void, item: object): void {
    try {
      sql.transaction(publish)
    } catch (error) {
      if (error instanceof Sqlite.SqliteError) throw error
      log.error({ err: error, ...item }, 'cannot publish')
    }
  }

  /** Describing an actor may make its keys, which is not worth it for nobody. */
  function documentsToSend(community: Community, actors: LocalActor[]): Promise<Published[]> {
    const audience = new Audience(community, parts)
    const distinct = new Map(actors.map((actor) => [actor.id, actor])).values()
    return Promise.all([...distinct].filter(({ id }) => audience.reach(id, true).length > 0).map(describe))
  }

  async function run(signal: AbortSignal): Promise<void> {
    for (let busy = communities.all(); busy.length > 0 && !signal.aborted; await setImmediate()) {
      const rest: Community[] = []
      for (const community of busy) if (await step(community)) rest.push(community)
      busy = rest
    }
  }

  const loop = new Loop({ name: 'publishing', log, everyMs: 5000, run })
  let gathering: NodeJS.Timeout | undefined
  let notBefore = 0
  const wake = (): void => {
    gathering ??= setTimeout(
      () => {
        gathering = undefined
        notBefore = performance.now() + gatherMs
        loop.wake()
      },
      Math.max(0, notBefore - performance.now()),
    )
  }
  return {
    start() {
      events.on('log', wake).on('posts', wake)
      loop.start()
    },
    stop() {
      events.off('log', wake).off('posts', wake)
      clearTimeout(gathering)
      return loop.stop()
    },
  }
}

function changesProfile({ kind }: Change): boolean {
  return kind === 'profile' || kind === 'identity'
}

function publishChange(audience: Audience, change: Change): void {
  switch (change.kind) {
    case 'appeared':
    case 'edited':
    case 'removed':
    case 'restored':
      if (change.guest) publishGuestPost(audience, change)
      else publishMemberPost(audience, change)
      break
    case 'like':
      publishLike(audience, change)
      break
    case 'follow':
    case 'move':
    case 'identity':
      audience.parts.sentFollows.sync(audience.community, change.author)
      if (change.kind === 'move') audience.parts.reviewMoves()
  }
}

function publishActor(audience: Audience, document: Published): void {
  const { community, parts } = audience
  const { group, service } = community.urls
  parts.outgoing.withdraw(document.id)
  // Lemmy takes a change to a community from a moderator, by way of the community.
  if (document.id === group) audience.throughGroup(group, inCommunity(community, service, 'Update', document))
  audience.fromActor(document.id, inCommunity(community, document.id, 'Update', document), { wide: true })
}
