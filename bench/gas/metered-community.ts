import { setTimeout as sleep } from 'node:timers/promises'
import { z } from 'zod'
import { foundCommunity } from '../../chain-client/deployment/deploy.ts'
import type { Sender } from '../../chain-client/transactions/sender.ts'
import type { Action, ExecuteMsg, InstantiateMsg, ProposalAction, Verdict } from '../../contracts-abi/community.ts'
import { signMessage } from '../../protocol/message.ts'
import type { Seconds } from '../../protocol/time.ts'
import type { Voter } from '../../test/support/chain/bare-community.ts'

export type Step = readonly [who: Voter, action: Action]

const landedSchema = z.object({ tx_result: z.object({ code: z.literal(0), gas_used: z.coerce.number() }) })

/** A community on a real chain, whose every transaction reports the gas that it used. */
export class MeteredCommunity {
  readonly #sender: Sender
  readonly #contract: string
  #proposals = 0

  private constructor(sender: Sender, contract: string) {
    this.#sender = sender
    this.#contract = contract
  }

  static async found(sender: Sender, founding: InstantiateMsg, founders: readonly Voter[]): Promise<MeteredCommunity> {
    const community = new MeteredCommunity(sender, (await foundCommunity(sender, founding)).address)
    await community.play(founders.map((founder) => [founder, { join: { handle: founder.handle } }]))
    return community
  }

  /** The number that the next proposal to be sent will get. */
  numberProposal(): number {
    return ++this.#proposals
  }

  /** The steps by which one member with enough power opens and passes a proposal. */
  passing(chair: Voter, actions: ProposalAction[]): Step[] {
    return [
      [chair, { propose: { title: 'A proposal', actions } }],
      [chair, { vote: { proposal: this.numberProposal(), choice: 'yes' } }],
    ]
  }

  /** Sends steps in one transaction, and returns its gas. A refusal would make that figure meaningless, so it throws. */
  async send(...steps: Step[]): Promise<number> {
    const to = { chain: this.#sender.chain.config.id, contract: this.#contract }
    const messages = await Promise.all(
      steps.map(([{ did, key }, action]) => signMessage({ to, signer: did, action, now: Date.now() }, key)),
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
      if (answer !== undefined) return landedSchema.parse(answer).tx_result.gas_used
      await sleep(50)
    }
  }

  async wait(seconds: Seconds): Promise<void> {
    const until = (await this.#sender.chain.latest()).time + seconds
    while ((await this.#sender.chain.latest()).time < until) await sleep(100)
  }
}
