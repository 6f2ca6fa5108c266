import Sqlite from 'better-sqlite3'
import type { Did } from '../../../protocol/did.ts'
import type { LogEntry } from '../../../protocol/log.ts'
import { CommunityLoop } from '../../community-loop.ts'
import type { HostContext } from '../../context.ts'
import type { Sql } from '../../database/statements.ts'
import type { Job } from '../../job.ts'
import type { Change } from '../../posts/storage/changes.ts'
import type { Community } from '../../watcher/communities.ts'
import { inCommunity } from '../activities/builders.ts'
import { type LocalActor, personOf } from '../actors/local-actor.ts'
import type { Published } from '../serving/json-ld.ts'
import { Audience, type PublishingParts } from './audience.ts'
import { bansGuest } from './bans.ts'
import { publishMessage } from './direct-messages.ts'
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
  const { events, log } = context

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
    const ban = entries.findIndex(bansGuest)
    // A reply must not overtake the proposal that it answers.
    const isBehind = ban === -1 && entries.length === batch
    const changes = isBehind ? [] : parts.posts.changes.after(community, cursor.change, batch)
    const due =
      ban !== -1 && changes.length < batch && isJudged(community, entries[ban] as LogEntry)
        ? entries.slice(ban, ban + 1)
        : []
    const ofEntry = (entry: LogEntry): Item => ({
      reached: { entry: entry.seq },
      actors: actorsChangedBy(community, entry),
      publish: (audience) => publishEntry(audience, entry),
    })
    const items: Item[] = [
      ...(ban === -1 ? entries : entries.slice(0, ban)).map(ofEntry),
      ...changes.map((change) => ({
        reached: { change: change.seq },
        actors: personChangedBy(community, change),
        publish: (audience: Audience) => publishChange(audience, change),
      })),
      ...due.map(ofEntry),
    ]
    if (items.length === 0) return false
    await prepareMentions(community, changes)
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

  /** Whether all that an entry hides is among the changes. */
  function isJudged(community: Community, { height }: LogEntry): boolean {
    const judged = sql.value<number>('SELECT height FROM post_cursors WHERE community = ?', community.id) ?? 0
    return judged >= height && parts.posts.store.authors.nextStale(community) === undefined
  }

  /** A step may end before its last change, and no change is waited for twice. */
  const prepared = new Map<number, number>()
  function prepareMentions(community: Community, changes: readonly Change[]): Promise<void> {
    const after = prepared.get(community.id) ?? 0
    prepared.set(community.id, Math.max(after, changes.at(-1)?.seq ?? 0))
    const written = changes.filter(
      ({ seq, kind, guest, news }) => seq > after && news && !guest && (kind === 'appeared' || kind === 'edited'),
    )
    return parts.mentions.prepare(
      community,
      written.map(({ subject }) => subject),
    )
  }

  /**
   * A move goes out as an Update from the Person that it leads to, with the aliases. One for the identity statement
   * that is signed just before would lack them, and GoToSocial would then drop the Move.
   */
  function personChangedBy(community: Community, { kind, author }: Change): LocalActor[] {
    const person = ['profile', 'identity', 'move'].includes(kind) ? personOf(community, author) : undefined
    const isChanged = person && (kind === 'profile' || parts.posts.read.move(community, author)?.target === person.id)
    return isChanged ? [person] : []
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

  const loop = new CommunityLoop(context, {
    name: 'publishing',
    everyMs: 5000,
    // One step at a turn, so that a community with much to publish waits behind the others.
    run: async (community) => ((await step(community)) ? 0 : undefined),
  })
  const woken = new Set<Did>()
  let gathering: NodeJS.Timeout | undefined
  let notBefore = 0
  const wake = (did: Did): void => {
    woken.add(did)
    gathering ??= setTimeout(
      () => {
        gathering = undefined
        notBefore = performance.now() + gatherMs
        for (const each of woken) loop.wake(each)
        woken.clear()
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

function publishChange(audience: Audience, change: Change): void {
  switch (change.kind) {
    case 'appeared':
    case 'edited':
    case 'removed':
    case 'restored':
      if (change.guest) publishGuestPost(audience, change)
      else publishMemberPost(audience, change)
      break
    case 'message':
      if (!change.guest) publishMessage(audience, change)
      break
    case 'like':
      publishLike(audience, change)
      break
    case 'follow':
    case 'move':
    case 'identity':
      if (change.kind === 'follow' && !change.undone) audience.parts.sentFollows.askAgain(audience.community, change)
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
