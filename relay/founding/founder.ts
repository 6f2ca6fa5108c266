import { hash } from 'node:crypto'
import type * as z from 'zod'
import { predictAddress } from '../../chain-client/deployment/addresses.ts'
import { type Deployment, deployContracts, foundCommunity } from '../../chain-client/deployment/deploy.ts'
import type { Sender } from '../../chain-client/transactions/sender.ts'
import { type Founded, foundingMessage, type foundingRequestSchema } from '../../protocol/community/founding.ts'
import { type Did, formatForaDid, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { day, instantOf } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import type { Payer } from '../governance/payer.ts'
import type { HostResolver } from '../resolver/resolver.ts'
import type { Foundings } from './foundings.ts'
import { closedToFounding, type FoundingPolicy } from './policy.ts'

type Request = z.output<typeof foundingRequestSchema>

interface Ground extends Deployment {
  readonly sender: Sender
  readonly registryDid: Did
}

export interface FounderParts {
  readonly payer: Pick<Payer, 'sender' | 'paysOn'>
  readonly resolver: Pick<HostResolver, 'followRegistry'>
  readonly foundings: Foundings
  readonly policy: FoundingPolicy
}

/** Founds communities from the host's account. Each is its own admin, so the host keeps no hold on it. */
export class Founder {
  readonly #context: HostContext
  readonly #parts: FounderParts
  readonly #underWay: Map<string, Promise<Founded>> = new Map()
  #ground: Promise<Ground> | undefined

  constructor(context: HostContext, parts: FounderParts) {
    this.#context = context
    this.#parts = parts
  }

  /** Where a founder makes their identity. The first call puts on the chain whatever it lacks. */
  async registry(): Promise<Did> {
    return (await this.#prepare()).registryDid
  }

  /** The contract's address follows from the request's id, so asking again can only find the same community. */
  found(request: Request, caller: string): Promise<Founded> {
    const key = hash('sha256', JSON.stringify(['Fora founding', request.founder.did, request.id]))
    const founded =
      this.#underWay.get(key) ??
      this.#found(Buffer.from(key, 'hex'), request, caller).finally(() => this.#underWay.delete(key))
    this.#underWay.set(key, founded)
    return founded
  }

  /** Takes up the communities whose founding got through although the host never heard. */
  async resume(): Promise<void> {
    const { foundings } = this.#parts
    for (const { did, time } of foundings.unconfirmed()) {
      if (await this.#exists(did)) this.#serve(did)
      else if (time < instantOf(this.#context.now()) - day) foundings.abandon(did)
    }
  }

  async #found(salt: Buffer, request: Request, caller: string): Promise<Founded> {
    const { foundings, policy } = this.#parts
    const { config, origin, now, log } = this.#context
    const earlier = foundings.find(salt)
    if (earlier !== undefined && config.dropped.includes(earlier)) {
      throw new ForaError('gone', 'dropped', 'This host no longer serves that community. Ask whoever runs it.')
    }
    if (earlier !== undefined && (await this.#exists(earlier))) return this.#open(earlier)

    await policy.admit(caller, request.code)
    const { sender, community, registry } = await this.#prepare()
    const refund = earlier === undefined ? policy.book(caller) : undefined
    const contract = predictAddress(community.checksum, sender.address, salt)
    const did = formatForaDid({ chain: sender.chain.config.id, contract })
    foundings.begin(salt, { did, time: instantOf(now()) })
    try {
      await foundCommunity(sender, foundingMessage(request, { registry, host: origin }), salt)
    } catch (error) {
      const isUnsent = error instanceof ForaError && (error.kind === 'refused' || error.code === 'unfunded')
      if (isUnsent && refund !== undefined) {
        foundings.abandon(did)
        refund()
      }
      throw inContractsWords(error)
    }
    log.info({ community: did }, 'founded a community')
    return this.#open(did)
  }

  async #open(did: Did): Promise<Founded> {
    const { communities, watcher } = this.#context
    this.#serve(did)
    await watcher.reached(did)
    return { did, path: `/c/${communities.get(did).slug}` }
  }

  #serve(did: Did): void {
    this.#parts.foundings.confirm(did)
    this.#context.communities.add(did)
  }

  async #exists(did: Did): Promise<boolean> {
    const { communities, chains } = this.#context
    const { chain, contract } = parseContractDid(did)
    return communities.has(did) || (await chains.get(chain).contractInfo(contract)) !== undefined
  }

  #prepare(): Promise<Ground> {
    this.#ground ??= this.#deploy().catch((error: unknown) => {
      this.#ground = undefined
      throw error
    })
    return this.#ground
  }

  async #deploy(): Promise<Ground> {
    const { payer, resolver } = this.#parts
    const { config, chains, watcher } = this.#context
    const chain = chains.all.map(({ config }) => config.id).find(payer.paysOn)
    if (config.founding === 'closed' || chain === undefined) throw closedToFounding()
    const sender = await payer.sender(chain)
    const deployment = await deployContracts(sender)
    const registryDid = formatForaDid({ chain, contract: deployment.registry })
    resolver.followRegistry(registryDid)
    await watcher.reached(registryDid)
    return { ...deployment, sender, registryDid }
  }
}

/** The chain wraps the contract's reason in words of its own. */
function inContractsWords(error: unknown): unknown {
  const [, code, reason] = (error instanceof ForaError && /\[(\w+)\] (.*?)\.?$/s.exec(error.message)) || []
  return code === undefined || reason === undefined ? error : new ForaError('refused', code, reason)
}
