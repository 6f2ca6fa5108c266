import { setTimeout as sleep } from 'node:timers/promises'
import { z } from 'zod'
import { foundCommunity, type Release } from '../../chain-client/deployment/deploy.ts'
import type { Sender } from '../../chain-client/transactions/sender.ts'
import type {
  Action,
  ExecuteMsg,
  InstantiateMsg,
  LogPage,
  ProposalAction,
  Verdict,
} from '../../contracts-abi/community.ts'
import { ForaError } from '../../protocol/errors.ts'
import { signMessage } from '../../protocol/message.ts'
import { type Voter, withHash } from '../../test/support/chain/bare-community.ts'

export type Step = readonly [who: Voter, action: Action]

const landedSchema = z.object({
  tx_result: z.object({ code: z.number(), log: z.string(), gas_used: z.coerce.number() }),
})

/** A community on a real chain, whose every transaction reports the gas that it used. */
export class MeteredCommunity {
  readonly #sender: Sender
  readonly #contract: string
  #proposals = 0

  private constructor(sender: Sender, contract: string) {
    this.#sender = sender
    this.#contract = contract
  }

  static async found(
    sender: Sender,
    founding: InstantiateMsg,
    founders: readonly Voter[],
    release?: Release,
  ): Promise<MeteredCommunity> {
    const community = new MeteredCommunity(sender, (await foundCommunity(sender, founding, undefined, release)).address)
    await community.play(founders.map((founder) => [founder, { join: { handle: founder.handle } }]))
    return community
  }

  get lastProposal(): number {
    return this.#proposals
  }

  /** The number that the next proposal to be sent will get. */
  numberProposal(): number {
    return ++this.#proposals
  }

  /** The steps by which one member with enough power opens and passes a proposal. Only the first version takes both at once. */
  passing(chair: Voter, actions: ProposalAction[]): Step[] {
    return [
      [chair, { propose: { title: 'A proposal', actions } }],
      [chair, { vote: { proposal: this.numberProposal(), choice: 'yes' } }],
    ]
  }

  /** Returns the gas of the deciding ballot. */
  async pass(chair: Voter, actions: ProposalAction[]): Promise<number> {
    const [opening, ballot] = this.passing(chair, actions) as [Step, Step]
    await this.send(opening)
    return this.send(ballot)
  }

  /** Sends steps in one transaction, and returns its gas. A refusal would make that figure meaningless, so it throws. */
  async send(...steps: Step[]): Promise<number> {
    const to = { chain: this.#sender.chain.config.id, contract: this.#contract }
    const messages = await Promise.all(
      steps.map(async ([{ did, key }, unbound]) => {
        const action = await withHash(this.#sender.chain, this.#contract, unbound)
        return signMessage({ to, signer: did, action, now: Date.now() }, key)
      }),
    )
    return this.execute({ submit: { messages } })
  }

  async play(steps: readonly Step[], size = 100): Promise<void> {
    for (let start = 0; start < steps.length; start += size) await this.send(...steps.slice(start, start + size))
  }

  async execute(message: ExecuteMsg): Promise<number> {
    const { gas, data: verdicts = [] } = await this.#sender.simulate<Verdict[]>(this.#contract, message)
    const refused = verdicts.find((verdict) => 'refused' in verdict)
    if (refused !== undefined) throw new Error(JSON.stringify(refused))
    const { hashes } = await this.#sender.land(this.#sender.execution(this.#contract, message), gas)
    const hash = Buffer.from(hashes.at(-1) as string, 'hex').toString('base64')
    // The index trails the state by a moment.
    for (let tries = 1; ; tries++) {
      const answer = await this.#sender.chain.nodes
        .inOrder()[0]
        ?.call('tx', { hash, prove: false })
        .catch((error) => {
          if (tries === 100) throw error
        })
      const result = answer === undefined ? undefined : landedSchema.parse(answer).tx_result
      if (result?.code === 0) return result.gas_used
      if (result !== undefined) throw new ForaError('conflict', 'failed', result.log)
      await sleep(50)
    }
  }

  /** Sends a duty as soon as the contract would take it. */
  async whenDue(duty: ExecuteMsg): Promise<number> {
    for (; ; await sleep(250)) {
      const logged = await this.#length()
      try {
        const gas = await this.execute(duty)
        const { entries } = await this.#sender.chain.query<LogPage>(this.#contract, { log: { after: logged } })
        // On a busy machine a local chain can stall for long enough to count as halted.
        if (!entries.at(-1)?.includes('"halt_noticed"')) return gas
      } catch (error) {
        if (!(error instanceof ForaError && /\[(still_open|nothing_due)\]|out of gas/.test(error.message))) throw error
      }
    }
  }

  async #length(): Promise<number> {
    return (await this.#sender.chain.query<LogPage>(this.#contract, { log: { after: 0, limit: 0 } })).head.seq
  }
}
