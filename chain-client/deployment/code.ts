import { gzipSync } from 'node:zlib'
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex } from '@noble/hashes/utils.js'
import { MsgInstantiateContract2, MsgStoreCode } from 'cosmjs-types/cosmwasm/wasm/v1/tx'
import { type AccessConfig, AccessType } from 'cosmjs-types/cosmwasm/wasm/v1/types'
import { ForaError } from '../../protocol/errors.ts'
import { codesQuery, jsonBytes } from '../nodes/wasm-queries.ts'
import { pack, type Sender } from '../transactions/sender.ts'
import { predictAddress } from './addresses.ts'

export interface StoredCode {
  readonly codeId: number
  readonly checksum: string
}

export interface Instantiation {
  readonly code: StoredCode
  readonly salt: Uint8Array
  readonly label: string
  readonly admin: 'itself' | 'nobody'
  readonly message: unknown
}

function mayInstantiate({ permission, addresses }: AccessConfig, address: string): boolean {
  return permission === AccessType.ACCESS_TYPE_EVERYBODY || addresses.includes(address)
}

function lost(what: string): ForaError {
  return new ForaError(
    'unavailable',
    'not_applied',
    `The transaction landed, but ${what} is not on the chain. Try again.`,
  )
}

/** The first copy of some code on the chain that the sender may instantiate. */
async function findCode(sender: Sender, checksum: string): Promise<StoredCode | undefined> {
  let pageKey: Uint8Array | undefined
  do {
    const { codeInfos, pagination } = (await sender.chain.ask(codesQuery(pageKey))).answer
    const found = codeInfos.find(
      (info) => bytesToHex(info.dataHash) === checksum && mayInstantiate(info.instantiatePermission, sender.address),
    )
    if (found !== undefined) return { codeId: Number(found.codeId), checksum }
    pageKey = codeInfos.length > 0 ? pagination?.nextKey : undefined
  } while (pageKey?.length)
  return undefined
}

/** Uploads code, unless the chain has it already. */
export async function storeCode(sender: Sender, wasm: Uint8Array): Promise<StoredCode> {
  const checksum = bytesToHex(sha256(wasm))
  const known = await findCode(sender, checksum)
  if (known !== undefined) return known
  await sender.send(pack(MsgStoreCode, { sender: sender.address, wasmByteCode: gzipSync(wasm) }))
  const stored = await findCode(sender, checksum)
  if (stored === undefined) throw lost('the code')
  return stored
}

/** Makes a contract at an address known beforehand, so that it can be its own admin and be found without an index. */
export async function instantiate(sender: Sender, wanted: Instantiation): Promise<{ address: string; height: number }> {
  const { code, salt, label } = wanted
  const { id, currentId = id } = sender.chain.config
  if (currentId !== id) {
    // A contract binds its DID and its messages to the id that the chain has when it is made.
    const advice = `List the chain again with the id ${currentId}, and make new contracts there.`
    throw new ForaError('invalid', 'former_chain_id', `The chain ${id} is now called ${currentId}. ${advice}`)
  }
  const address = predictAddress(code.checksum, sender.address, salt)
  const { height } = await sender.send(
    pack(MsgInstantiateContract2, {
      sender: sender.address,
      admin: wanted.admin === 'itself' ? address : '',
      codeId: BigInt(code.codeId),
      label,
      msg: jsonBytes(wanted.message),
      funds: [],
      salt,
      fixMsg: false,
    }),
  )
  if ((await sender.chain.contractInfo(address)) === undefined) throw lost('the contract')
  return { address, height }
}
