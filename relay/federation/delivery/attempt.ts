import { LRUCache } from 'lru-cache'
import { originOf } from '../../../protocol/activitystreams/ids.ts'
import type { Did } from '../../../protocol/did.ts'
import { addProof } from '../../../protocol/objects/proof.ts'
import { formatInstant, instantOf } from '../../../protocol/time.ts'
import type { HostContext } from '../../context.ts'
import type { ActorKeys } from '../actors/keys.ts'
import { type Followers, inboxOf } from '../followers/followers.ts'
import { isBlocked } from '../peers/blocks.ts'
import type { Peers } from '../peers/peers.ts'
import type { Activity } from '../serving/json-ld.ts'
import type { SigningKey } from '../signatures/signature.ts'
import { resultOf } from './attempt-result.ts'
import { canUse, type Shape, shapeOf } from './dialects.ts'
import type { Attempt } from './queue.ts'
import type { Delivery, DeliveryStore } from './store.ts'

export interface AttemptParts {
  readonly store: DeliveryStore
  readonly keys: ActorKeys
  readonly peers: Peers
  readonly followers: Followers
}

interface Sealed {
  readonly body: Buffer
  readonly key: SigningKey
  readonly shape: Shape
}

/** One try at one delivery, signed by the activity's own actor, as Lemmy requires. The Group signs for a guest. */
export function createAttempt({ communities, events, now }: HostContext, parts: AttemptParts): Attempt {
  const { store, keys, peers, followers } = parts
  // The proof is made once for all of an activity's recipients.
  const sealed = new LRUCache<number, Sealed, Delivery>({
    max: 200,
    ignoreFetchAbort: true,
    async fetchMethod(item, _stale, { context: { queued, community } }) {
      const json = store.activityOf(item)
      if (json === undefined) return undefined
      const activity: Activity = JSON.parse(json)
      const { group } = communities.get(community).urls
      const shape = shapeOf(activity, group)
      if (shape.kind === 'forwarded') return { body: Buffer.from(json), key: (await keys.of(group)).rsa, shape }
      const { rsa, ed25519 } = await keys.of(activity.actor)
      const options = { verificationMethod: ed25519.id, created: formatInstant(instantOf(queued)) }
      // A guest's activity inside it may have no canonical form, and the HTTP signature is enough.
      const proved = await addProof(activity, options, ed25519).then(JSON.stringify, () => json)
      return { body: Buffer.from(proved), key: rsa, shape }
    },
  })

  // Asked as each delivery goes out, and not only when it is queued: the members may have voted in between.
  const blocked = new LRUCache<string, boolean>({ max: 10_000 })
  events.on('log', () => blocked.clear())
  function isBlockedBy(community: Did, address: string): boolean {
    const key = `${community} ${address}`
    if (!blocked.has(key)) blocked.set(key, isBlocked(communities.get(community), address))
    return blocked.get(key) === true
  }

  return async (delivery, signal) => {
    const { address, item, isActor, community } = delivery
    if (isBlockedBy(community, address)) return { outcome: 'blocked' }
    const inbox = isActor ? inboxOf(await peers.actor(address)) : address
    if (isActor && isBlockedBy(community, inbox)) return { outcome: 'blocked' }
    const server = originOf(inbox) ?? ''
    const software = await peers.softwareOf(server)
    const ready = await sealed.fetch(item, { context: delivery })
    if (ready === undefined) return { outcome: 'refused', reason: 'withdrawn' }
    if (!canUse(software, ready.shape, server)) return { outcome: 'skipped' }
    const result = resultOf(await peers.post(inbox, ready.body, ready.key, { signal }), now())
    if (result.outcome === 'gone') followers.forgetInbox(inbox)
    return result
  }
}
