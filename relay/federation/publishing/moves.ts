import { publicAddress } from '../../../protocol/activitystreams/ids.ts'
import { idsOf } from '../../../protocol/activitystreams/values.ts'
import type { Did } from '../../../protocol/did.ts'
import type { HostContext } from '../../context.ts'
import type { Sql } from '../../database/statements.ts'
import type { Job } from '../../job.ts'
import { Loop } from '../../loop.ts'
import type { Community } from '../../watcher/communities.ts'
import { newActivityId } from '../activities/ids.ts'
import { formerHosts, seedOrigins } from '../actors/former-hosts.ts'
import { findById, type LocalActor } from '../actors/local-actor.ts'
import { orElse } from '../peers/failures.ts'
import { askWebFinger } from '../peers/webfinger.ts'
import type { PublishingParts } from './audience.ts'

export interface Moves extends Job {
  wake(): void
}

const longestPauseMs = 600_000

/**
 * Hands followers on: a member's to where the member has moved, and everyone's to a seed host once the members have
 * voted this one off the list. A server that misses the old id at the target drops the Move for good, so it is sent
 * only after the target has been seen to list it.
 */
export function createMoves(context: HostContext, sql: Sql, parts: PublishingParts): Moves {
  const { communities, config, events, log, network, now, origin } = context
  const { posts, peers, followers, outgoing } = parts
  let due = 0
  let failures = 0

  /** The community's Groups on the seed hosts, if this host has been voted off; those that answer. */
  async function successorsOf(community: Community, signal: AbortSignal): Promise<string[] | undefined> {
    if (!formerHosts(community).origins.includes(origin)) return undefined
    const groups = seedOrigins(community).map((host) => askWebFinger(network, host, community.did, signal))
    return (await Promise.all(groups.map((group) => group.catch(orElse([]))))).flat()
  }

  /** Undefined for an actor that stays. */
  function targetsOf({ id, community, member }: LocalActor, successors: string[] | undefined): string[] | undefined {
    const move = member && posts.read.move(community, member)
    if (move) return move.target === id ? undefined : [move.target]
    return successors?.map((group) => group + id.slice(community.urls.group.length))
  }

  /** Says whether the actor's followers are where they should be. */
  async function announce(actor: LocalActor, targets: string[] | undefined, signal: AbortSignal): Promise<boolean> {
    const movedTo = followers.movedTo(actor)
    if (targets === undefined) {
      if (movedTo !== undefined) record(actor, undefined)
      return true
    }
    if (movedTo !== undefined && targets.includes(movedTo)) return true
    for (const target of targets) {
      const found = await peers.fetch(target, { signal }).catch(orElse(undefined))
      if (found === undefined || !idsOf(found.alsoKnownAs).includes(actor.id)) continue
      record(actor, target)
      return true
    }
    return false
  }

  function record(actor: LocalActor, target: string | undefined): void {
    const { id, community } = actor
    sql.transaction(() => {
      followers.setMovedTo(actor, target)
      outgoing.withdraw(`move ${id}`)
      if (target === undefined) return
      const addressed = { to: [publicAddress], cc: [`${id}/followers`] }
      const move = { id: newActivityId(community), type: 'Move', actor: id, object: id, target, ...addressed }
      outgoing.send(community, move, { inboxes: followers.inboxesOf(actor) }, `move ${id}`)
    })
    events.emit('actors', community.did)
  }

  async function run(signal: AbortSignal): Promise<void> {
    if (now() < due) return
    due = now() + longestPauseMs
    const successors = new Map<Did, string[] | undefined>()
    for (const community of communities.all()) successors.set(community.did, await successorsOf(community, signal))
    let isSettled = successors.size === communities.dids().length
    for (const id of followers.followedActors()) {
      const actor = signal.aborted ? undefined : findById(communities, id)
      if (actor && !(await announce(actor, targetsOf(actor, successors.get(actor.community.did)), signal)))
        isSettled = false
    }
    failures = isSettled ? 0 : failures + 1
    if (!isSettled) due = Math.min(due, now() + config.pollMs * 2 ** failures)
  }

  const loop = new Loop({ name: 'moves', log, everyMs: 2 * config.pollMs, run })
  return {
    wake() {
      due = 0
      failures = 0
      loop.wake()
    },
    start: () => loop.start(),
    stop: () => loop.stop(),
  }
}
