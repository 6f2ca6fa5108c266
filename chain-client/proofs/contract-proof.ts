// The keys are those of wasmd's x/wasm/types/keys.go.
import { bytesToHex, concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { bech32 } from '@scure/base'
import { CodeInfo, ContractCodeHistoryEntry, ContractInfo } from 'cosmjs-types/cosmwasm/wasm/v1/types'
import * as z from 'zod'
import { releasesOf } from '../../contracts-abi/releases.ts'
import { ForaError } from '../../protocol/errors.ts'
import type { LogCursor } from '../../protocol/log.ts'
import { readJson } from '../../protocol/read-json.ts'
import type { Rpc } from './fetch-block.ts'
import type { Header } from './light-block.ts'
import { misbehaviour } from './misbehaviour.ts'
import { fetchStateProof, provedValue, type StateKey, type StateProof, stateProofSchema } from './state-proof.ts'

/** Everything that is proved of a contract, all against one header. */
export const contractProofSchema = z.strictObject({
  info: stateProofSchema,
  code: stateProofSchema,
  founding: stateProofSchema,
  foundingCode: stateProofSchema,
  head: stateProofSchema,
})

export type ContractProof = z.output<typeof contractProofSchema>

export interface ContractFacts {
  readonly head: LogCursor
  /** Who may replace the code: the contract itself, or nobody. */
  readonly admin: 'itself' | 'nobody'
  readonly checksum: string
  /** Of the code that wrote the contract's first state. */
  readonly foundingChecksum: string
}

const headSchema = z.object({ seq: z.int().min(0), hash: z.string().regex(/^[0-9a-f]{64}$/) })

const u64 = (value: bigint): Uint8Array => hexToBytes(value.toString(16).padStart(16, '0'))

function keyOf(prefix: number, contract: string, rest: Uint8Array, name: string): StateKey {
  const address = bech32.fromWords(bech32.decode(contract as `${string}1${string}`, false).words)
  return { bytes: concatBytes(Uint8Array.of(prefix), address, rest), name }
}

export const keys = {
  code: (id: bigint): StateKey => ({ bytes: concatBytes(Uint8Array.of(0x01), u64(id)), name: `code ${id}` }),
  info: (contract: string): StateKey => keyOf(0x02, contract, new Uint8Array(), "the contract's admin and code"),
  head: (contract: string): StateKey => keyOf(0x03, contract, utf8ToBytes('log_head'), "the log's head"),
  founding: (contract: string): StateKey => keyOf(0x05, contract, u64(1n), "the contract's founding"),
}

/** Of the code that a contract runs and the code that it was founded with, from the values under its other keys. */
export function codeKeysOf(info: Uint8Array, founding: Uint8Array): StateKey[] {
  try {
    return [ContractInfo.decode(info), ContractCodeHistoryEntry.decode(founding)].map(({ codeId }) => keys.code(codeId))
  } catch {
    throw misbehaviour('forged_value', "The node forged a contract's admin and code.")
  }
}

/** Undefined for a value that is no log's head. */
export function parseHead(value: Uint8Array): LogCursor | undefined {
  return headSchema.safeParse(readJson(value)).data
}

function provedInfo(proof: StateProof, contract: string, header: Header): ContractInfo {
  return ContractInfo.decode(provedValue(proof, keys.info(contract), header))
}

function provedFoundingCode(proof: StateProof, contract: string, header: Header): bigint {
  return ContractCodeHistoryEntry.decode(provedValue(proof, keys.founding(contract), header)).codeId
}

function provedHead(proof: StateProof, contract: string, header: Header): LogCursor {
  const head = parseHead(provedValue(proof, keys.head(contract), header))
  if (head !== undefined) return head
  throw new ForaError('refused', 'unknown_code', `The contract ${contract} keeps no log that Fora can read.`)
}

/** Undefined, like the function below, if the node says that there is none. */
export async function fetchHead(node: Rpc, contract: string, header: Header): Promise<LogCursor | undefined> {
  const proof = await fetchStateProof(node, keys.head(contract), header)
  return proof && provedHead(proof, contract, header)
}

export async function fetchContractProof(
  node: Rpc,
  contract: string,
  header: Header,
): Promise<ContractProof | undefined> {
  const fetch = (key: StateKey): Promise<StateProof | undefined> => fetchStateProof(node, key, header)
  const [head, info, founding] = await Promise.all(
    [keys.head, keys.info, keys.founding].map((key) => fetch(key(contract))),
  )
  if (head === undefined) return undefined
  const withheld = (): ForaError =>
    misbehaviour('forged_value', 'The node denies the code of a contract whose log it proves.')
  if (info === undefined || founding === undefined) throw withheld()
  const ids = new Set([provedInfo(info, contract, header).codeId, provedFoundingCode(founding, contract, header)])
  const codes = await Promise.all([...ids].map((id) => fetch(keys.code(id))))
  const [code, foundingCode] = [codes[0], codes.at(-1)]
  if (code === undefined || foundingCode === undefined) throw withheld()
  return { info, code, founding, foundingCode, head }
}

/** A log is worth only as much as the code that writes it, and as whoever can replace that code. */
export function checkContractProof(
  proof: ContractProof,
  contract: string,
  header: Header,
  acceptedCode: readonly string[] = [],
): ContractFacts {
  const known = [...releasesOf('community'), ...releasesOf('identity'), ...acceptedCode].map((checksum) =>
    checksum.toLowerCase(),
  )
  const checksumOf = (code: StateProof, id: bigint, role: string): string => {
    const checksum = bytesToHex(CodeInfo.decode(provedValue(code, keys.code(id), header)).codeHash)
    if (known.includes(checksum)) return checksum
    const advice = "Upgrade Fora, or, if you trust that code, add its checksum to the chain's `acceptedCode`."
    throw new ForaError('refused', 'unknown_code', `The contract ${role} code ${checksum}, which is unknown. ${advice}`)
  }
  const head = provedHead(proof.head, contract, header)
  const { admin, codeId } = provedInfo(proof.info, contract, header)
  if (admin !== '' && admin.toLowerCase() !== contract) {
    const message = `The contract's admin is ${admin}, who can replace its code without a vote. Its log proves nothing.`
    throw new ForaError('refused', 'foreign_admin', message)
  }
  const foundingCode = provedFoundingCode(proof.founding, contract, header)
  return {
    head,
    admin: admin === '' ? 'nobody' : 'itself',
    checksum: checksumOf(proof.code, codeId, 'runs'),
    foundingChecksum: checksumOf(proof.foundingCode, foundingCode, 'was founded with'),
  }
}
