import { setTimeout as sleep } from 'node:timers/promises'
import { KeyRoute } from '../../chain-client/ibc/keys.ts'
import type { Approval, RelayedKeys } from '../../contracts-abi/community.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { readPayload, type SignedMessage } from '../../protocol/message.ts'
import { day, type Instant, minute } from '../../protocol/time.ts'
import { CommunityLoop } from '../community-loop.ts'
import type { HostContext } from '../context.ts'
import { createBudget } from '../governance/budget.ts'
import type { Payer } from '../governance/payer.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import type { Job } from '../job.ts'
import type { Community } from '../watcher/communities.ts'

/** Has registries on other chains send members' voting keys. A relayer, which is no part of a host, carries them. */
export interface KeySync extends Job {
  /** Like the payer's, but first fetches the signer's keys if the community lacks them. */
  readonly submit: Payer['submit']
}

/** How long a packet is left to the relayer before the same keys are sent again. */
const patience = 10 * minute

/** Keys are sent again at half their age, so that they never lapse while a relayer works. */
function isDue(arrived: RelayedKeys | null, current: readonly string[], maxKeyAge: number, now: Instant): boolean {
  return arrived === null || arrived.keys.join() !== current.join() || now >= arrived.knownAt + maxKeyAge / 2
}

export function createKeySync(context: HostContext, payer: Payer): KeySync {
  const { chains, communities, config, events, log, now } = context
  const budget = createBudget(context)
  const limitCaller = createRateLimit(limits.keyDeliveries, day, now)
  /** By community and channel, then by member: the keys on their way. */
  const underWay = new Map<string, Map<Did, { keys: string; at: Instant }>>()

  function routesOf({ did, view }: Community): (readonly [KeyRoute, Approval])[] {
    const approvals = view().summary.dissolved === undefined ? view().channels() : []
    return approvals
      .filter(({ registry }) => chains.reaches(registry))
      .map((approval) => [new KeyRoute(chains, did, approval), approval])
  }

  async function dispatch(route: KeyRoute, members: readonly Did[], book: (gas: number) => void): Promise<void> {
    const { chain, contract } = route.registry
    const sender = await payer.sender(chain.config.id)
    for (const message of await route.dispatches(members)) {
      const { gas } = await sender.simulate(contract, message)
      book(gas)
      await sender.land(sender.execution(contract, message), gas)
    }
  }

  /** Only for those who have a vote or an office: anyone else's keys are fetched when they send a message. */
  async function refresh(community: Community, route: KeyRoute, { channel, maxKeyAge }: Approval): Promise<void> {
    const view = community.view()
    const officers = new Set([...view.officers('admittor'), ...view.officers('enforcer')].map(({ did }) => did))
    const members = view.records
      .list('member', { prefix: `${route.registry.did}:` })
      .filter(({ did, power, status }) => status !== 'invited' && (power > 0 || officers.has(did)))
      .map(({ did }) => did)
    const [current, arrived] = await Promise.all([route.current(members), route.arrived(members)])
    const at = community.log.complete?.time ?? 0
    const key = `${community.did} ${channel}`
    const sent = new Map(
      [...(underWay.get(key) ?? [])].filter(([, last]) => at < last.at + Math.min(patience, maxKeyAge / 3)),
    )
    underWay.set(key, sent)
    const due = members
      .map((did, index) => ({ did, keys: current[index] ?? [], arrived: arrived[index] ?? null }))
      .filter(({ did, keys, arrived }) => isDue(arrived, keys, maxKeyAge, at) && sent.get(did)?.keys !== keys.join())
    for (let some = due.splice(0, limits.packetMembers.value); some.length > 0; some = due.splice(0, some.length)) {
      const dids = some.map(({ did }) => did)
      await dispatch(route, dids, (gas) => budget(`${key} ${dids[0]}`, gas))
      for (const { did, keys } of some) sent.set(did, { keys: keys.join(), at })
      log.info({ community: community.did, channel, members: dids.length }, 'sent voting keys')
    }
  }

  /** Resolves once the community knows the message's key. False if sending keys would not help. */
  async function fetchKeys(did: Did, message: SignedMessage, caller: string): Promise<boolean> {
    const { signer } = readPayload(message)
    const community = communities.find(did)
    const [route] = (community ? routesOf(community) : []).find(([other]) => other.carries(signer)) ?? []
    if (route === undefined || !(await route.current([signer]))[0]?.includes(message.key)) return false
    const [before] = await route.arrived([signer])
    limitCaller(caller)
    await dispatch(route, [signer], (gas) =>
      budget(signer, gas, (community?.view().member(signer)?.power ?? 0) > 0 ? undefined : 'newcomers'),
    )
    for (const giveUp = performance.now() + limits.keyDeliveryMs.value; performance.now() < giveUp; ) {
      await sleep(config.pollMs)
      const [arrived] = await route.arrived([signer])
      if (arrived?.keys.includes(message.key) && arrived.asOf.time > (before?.asOf.time ?? 0)) return true
    }
    const advice = 'Try again in a few minutes; if that fails, the channel needs a relayer.'
    throw new ForaError(
      'unavailable',
      'keys_under_way',
      `Your keys were sent from your DID's chain, but have not arrived. ${advice}`,
    )
  }

  const run = async (community: Community): Promise<number | undefined> => {
    const routes = community.view().settings.parameters.verifyOnChain ? routesOf(community) : []
    if (routes.length > 0) bridged.add(community.did)
    const work = routes.map(([route, approval]) => refresh(community, route, approval))
    const failed = (await Promise.allSettled(work)).find((one) => one.status === 'rejected')
    if (failed !== undefined) throw failed.reason
    return routes.length > 0 ? config.syncMs : undefined
  }
  /** The communities that have had a channel. */
  const bridged = new Set<Did>()
  const loop = new CommunityLoop(context, { name: 'key sync', everyMs: config.syncMs, run })
  events.on('log', (did) => bridged.has(did) || loop.wake(did))
  events.on('identity', () => {
    for (const did of bridged) loop.wake(did)
  })

  return {
    async submit(did, message, caller) {
      try {
        return await payer.submit(did, message, caller)
      } catch (error) {
        // The contract gives either answer only to a message whose signature holds.
        const lacksKeys = error instanceof ForaError && ['stale_keys', 'wrong_key'].includes(error.code)
        if (!lacksKeys || !(await fetchKeys(did, message, caller))) throw error
        return payer.submit(did, message, caller)
      }
    },
    start: () => loop.start(),
    stop: () => loop.stop(),
  }
}
