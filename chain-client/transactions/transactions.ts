import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js'
import { base64 } from '@scure/base'
import { SimulateRequest, SimulateResponse } from 'cosmjs-types/cosmos/tx/v1beta1/service'
import * as z from 'zod'
import { ForaError } from '../../protocol/errors.ts'
import type { Chain } from '../chain.ts'
import { NodeError, RpcError } from '../nodes/failures.ts'
import { decimalSchema, type Query } from '../nodes/node.ts'
import { gasLimitFor } from './fees.ts'
import { alreadyHeld, knownRefusal, refusalOf } from './refusals.ts'

export interface Simulation {
  /** The gas that the transaction would pay for, margin included. */
  readonly gas: number
  /** The encoded response to its first message. */
  readonly response: Uint8Array
}

/** What came of offering a transaction to the nodes. */
export interface Offer {
  /** False only if it is sure that none has it. One whose answer was lost may have passed it on. */
  readonly mayLand: boolean
  /** A node knew these bytes already. It may well have dropped them since. */
  readonly wasKnown: boolean
  readonly refusal?: ForaError
}

const verdictSchema = z.object({ code: z.int().default(0), log: z.string().default('') })
const indexedSchema = z.object({ height: decimalSchema, tx_result: verdictSchema })

/** In upper case, as nodes and explorers show it. */
export function transactionHash(transaction: Uint8Array): string {
  return bytesToHex(sha256(transaction)).toUpperCase()
}

/** A transaction that was signed more than once has several hashes, of which one at most can land. */
export function nameTransaction(hashes: readonly string[]): string {
  return `transaction ${hashes.join(' or ')}`
}

export function simulationQuery(address: string, txBytes: Uint8Array): Query<Simulation> {
  return {
    path: '/cosmos.tx.v1beta1.Service/Simulate',
    request: SimulateRequest.encode({ txBytes }).finish(),
    decode(value) {
      const { gasInfo, result } = SimulateResponse.decode(value)
      const response = result?.msgResponses[0]?.value
      if (gasInfo === undefined || response === undefined) throw new RangeError('no result')
      return { gas: gasLimitFor(gasInfo.gasUsed), response }
    },
    explain(log) {
      const message = 'The node cannot simulate transactions: it needs its gRPC or its API turned on.'
      return log.includes('unknown query path')
        ? new ForaError('unavailable', 'no_simulation', message)
        : refusalOf(address, log)
    },
  }
}

export async function broadcast(chain: Chain, address: string, transaction: Uint8Array): Promise<Offer> {
  const tx = base64.encode(transaction)
  let mayLand = false
  try {
    const wasKnown = await chain.nodes.use(async (node) => {
      const answer = await node.callOnce('broadcast_tx_sync', { tx }).catch((error: unknown) => {
        const log = error instanceof RpcError ? error.reason : ''
        if (alreadyHeld.test(log) || knownRefusal(address, log) !== undefined) return { code: 1, log }
        mayLand ||= !(error instanceof NodeError && error.isUnheard)
        throw error
      })
      const { code, log } = verdictSchema.safeParse(answer).data ?? { code: 0, log: '' }
      // The SDK's own mempool gives the code 19, with no words.
      if (code === 0 || code === 19 || alreadyHeld.test(log)) return code !== 0
      throw refusalOf(address, log)
    })
    return { mayLand: true, wasKnown }
  } catch (error) {
    if (!(error instanceof ForaError)) throw error
    return { mayLand, wasKnown: false, refusal: error }
  }
}

/**
 * Which of a transaction's hashes is in which block, by the nodes' index, if they keep one and it has caught up.
 * Throws the reason if the transaction failed there.
 */
export async function lookUp(
  chain: Chain,
  address: string,
  hashes: readonly string[],
): Promise<{ hash: string; height: number } | undefined> {
  const [node] = chain.nodes.inOrder()
  for (const pauseMs of [0, 50, 200, 500]) {
    await node?.pause(pauseMs)
    for (const hash of hashes) {
      const params = { hash: base64.encode(hexToBytes(hash)), prove: false }
      const answer = await node?.call('tx', params).catch((error: unknown) => error)
      if (answer instanceof RpcError && /^tx \(\w+\) not found/.test(answer.reason)) continue
      const found = indexedSchema.safeParse(answer).data
      if (found === undefined) return undefined
      if (found.tx_result.code === 0) return { hash, height: found.height }
      const { kind, code, message } = refusalOf(address, found.tx_result.log)
      throw new ForaError(kind, code, `${message} It is ${nameTransaction([hash])}, in block ${found.height}.`)
    }
  }
  return undefined
}
