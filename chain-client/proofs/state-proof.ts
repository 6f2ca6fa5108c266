import { equalBytes } from '@noble/curves/utils.js'
import { bytesToHex, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import * as z from 'zod'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { fromBase64 } from './base64.ts'
import type { Rpc } from './fetch-block.ts'
import { readExistenceProof } from './ics23.ts'
import type { Header } from './light-block.ts'
import { misbehaviour, parseAnswer } from './misbehaviour.ts'

/** Two ICS-23 proofs in base64: of a key in the `wasm` store, and of that store in the chain's state. */
export const stateProofSchema = z.strictObject({ iavl: z.base64(), simple: z.base64() })

export type StateProof = z.output<typeof stateProofSchema>

/** A key of the `wasm` store, with its name for errors. */
export interface StateKey {
  readonly bytes: Uint8Array
  readonly name: string
}

const op = <Type extends string>(type: Type) => z.object({ type: z.literal(type), data: z.base64() })

const answerSchema = z.object({
  response: z.object({
    code: z.int().default(0),
    log: z.string().default(''),
    value: z.base64().nullish(),
    height: z.coerce.number().int().min(0).default(0),
    proofOps: z.object({ ops: z.unknown() }).nullish(),
    proof_ops: z.object({ ops: z.unknown() }).nullish(),
  }),
})

const opsSchema = z.tuple([op('ics23:iavl'), op('ics23:simple')])

/** The value that the chain held under a key at the end of the block before this header. */
export function provedValue(proof: StateProof, key: StateKey, header: Header): Uint8Array {
  const inStore = readExistenceProof('iavl', fromBase64(proof.iavl))
  const inState = readExistenceProof('simple', fromBase64(proof.simple))
  if (!equalBytes(inStore.key, key.bytes) || !equalBytes(inState.key, utf8ToBytes('wasm'))) {
    throw misbehaviour('proof_for_another_key', `The proof given for ${key.name} is for another contract or key.`)
  }
  if (!equalBytes(inStore.root, inState.value) || !equalBytes(inState.root, hexToBytes(header.app_hash))) {
    throw misbehaviour(
      'forged_value',
      `The proof of ${key.name} is forged: it does not lead to header ${header.height}.`,
    )
  }
  return inStore.value
}

/** What a node says of a key at the end of a block, by default its latest. There is no proof if it says "absent". */
export async function askStateProof(
  node: Rpc,
  key: StateKey,
  height = 0,
): Promise<{ height: number; proof?: StateProof; value: string }> {
  const query = { path: '/store/wasm/key', data: bytesToHex(key.bytes), height: `${height}`, prove: true }
  const { response } = parseAnswer(answerSchema, await node.call('abci_query', query), `The proof of ${key.name}`)
  const ops = (response.proofOps ?? response.proof_ops)?.ops
  // For a height that it has pruned, a node may answer with nothing at all rather than with an error.
  if (response.code !== 0 || ops == null || (height || response.height) === 0) {
    const message = `The node gave no proof of ${key.name}${height ? ` at height ${height}` : ''}: ${quoted(response.log)}.`
    throw new ForaError('unavailable', 'no_proof', message)
  }
  const said = { height: height || response.height, value: response.value ?? '' }
  if (said.value === '') return said
  const [iavl, simple] = parseAnswer(opsSchema, ops, `The proof of ${key.name}`)
  return { ...said, proof: { iavl: iavl.data, simple: simple.data } }
}

/** Asks for the proof that `provedValue` checks. Undefined if the node says that the key is absent, on its word alone. */
export async function fetchStateProof(node: Rpc, key: StateKey, header: Header): Promise<StateProof | undefined> {
  const { proof, value } = await askStateProof(node, key, Number(header.height) - 1)
  if (proof !== undefined && !equalBytes(provedValue(proof, key, header), fromBase64(value))) {
    throw misbehaviour('forged_value', `The node forged ${key.name}: its proof is for another value.`)
  }
  return proof
}
