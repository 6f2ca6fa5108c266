import { setTimeout as sleep } from 'node:timers/promises'
import { sha256 } from '@noble/hashes/sha2.js'
import { SimulateRequest, SimulateResponse } from 'cosmjs-types/cosmos/tx/v1beta1/service'
import { z } from 'zod'
import { ForaError } from '../../protocol/errors.ts'
import type { Chain } from '../chain.ts'
import { RpcError } from '../nodes/json-rpc.ts'
import { decimalSchema, type Query } from '../nodes/node.ts'
import { unfunded } from './account.ts'
import { gasLimitFor } from './fees.ts'

export interface Simulation {
  /** The gas that the transaction would pay for, margin included. */
  readonly gas: number
  /** The encoded response to its first message. */
  readonly response: Uint8Array
}

/** The transaction did not carry the account's next sequence. */
export class SequenceMismatch extends ForaError {
  readonly expected: bigint

  constructor(address: string, expected: bigint) {
    super('conflict', 'sequence_mismatch', `Another program keeps sending from ${address}. Give each its own account.`)
    this.expected = expected
  }
}

const verdictSchema = z.object({ code: z.int().default(0), log: z.string().default('') })
const indexedSchema = z.object({ height: decimalSchema, tx_result: verdictSchema })

/** The SDK wraps a reason in the same words at each layer, and adds where in its source it arose. */
const noise: RegExp =
  /^rpc error: .*? desc = |failed to execute message; message index: \d+: |: \w+ wasm contract failed.*| \[\S+\.go:\d+\].*| with gas (?:used|wanted).*/gis

function explain(address: string, log: string): ForaError | undefined {
  const expected = /^[^;]*account sequence mismatch, expected (\d+)/.exec(log)?.[1]
  if (expected !== undefined) return new SequenceMismatch(address, BigInt(expected))
  const reason = log
    .replace(noise, '')
    .replace(/\p{Cc}+/gu, ' ')
    .slice(0, 600)
    .replace(/\.$/, '')
  if (/failed to execute message|out of gas/.test(log)) {
    return new ForaError('refused', 'transaction_failed', `The chain refused the transaction: ${reason}.`)
  }
  if (/insufficient funds|does not exist: unknown address/.test(log)) return unfunded(address)
  if (!log.includes('insufficient fee')) return undefined
  return new ForaError('unavailable', 'fee_too_low', `The node wants a higher \`gasPrice\`: ${reason}.`)
}

function failure(address: string, log: string): ForaError {
  const message = `The node turned the transaction away: ${JSON.stringify(log.slice(0, 600))}.`
  return explain(address, log) ?? new ForaError('unavailable', 'transaction_rejected', message)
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
        : failure(address, log)
    },
  }
}

/**
 * Offers a transaction to the nodes, and throws only when it is sure that none took it. One whose answer was lost
 * may have passed it on, and then a later refusal may well be because it has landed.
 */
export async function broadcast(chain: Chain, address: string, transaction: Uint8Array): Promise<void> {
  const tx = Buffer.from(transaction).toString('base64')
  let maybeTaken = false
  try {
    await chain.nodes.use(async (node) => {
      const answer = await node.callOnce('broadcast_tx_sync', { tx }).catch((error: unknown) => {
        if (error instanceof RpcError && error.reason.includes('already exists in cache')) return {}
        maybeTaken = true
        throw error
      })
      const { code, log } = verdictSchema.safeParse(answer).data ?? { code: 0, log: '' }
      if (code !== 0 && !log.includes('already in mempool')) throw failure(address, log)
    })
  } catch (error) {
    if (!maybeTaken) throw error
  }
}

/**
 * The block that holds a transaction, by the nodes' index, if they keep one and it has caught up.
 * Throws the reason if the transaction failed there.
 */
export async function lookUp(chain: Chain, address: string, transaction: Uint8Array): Promise<number | undefined> {
  const hash = Buffer.from(sha256(transaction)).toString('base64')
  const node = chain.nodes.inOrder()[0]
  for (const pauseMs of [0, 50, 200, 500]) {
    await sleep(pauseMs)
    const answer = await node?.call('tx', { hash, prove: false }).catch((error: unknown) => error)
    if (answer instanceof RpcError && answer.reason.includes('not found')) continue
    const found = indexedSchema.safeParse(answer).data
    if (found !== undefined && found.tx_result.code !== 0) throw failure(address, found.tx_result.log)
    return found?.height
  }
  return undefined
}
