import { gzipSync } from 'node:zlib'
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex } from '@noble/hashes/utils.js'
import { MsgInstantiateContract2, MsgStoreCode } from 'cosmjs-types/cosmwasm/wasm/v1/tx'
import { type AccessConfig, AccessType } from 'cosmjs-types/cosmwasm/wasm/v1/types'
import type { Any } from 'cosmjs-types/google/protobuf/any'
import { ForaError } from '../../protocol/errors.ts'
import { codesQuery, jsonBytes } from '../nodes/wasm-queries.ts'
import { type Landed, readEffect } from '../transactions/landing.ts'
import { pack, type Sender } from '../transactions/sender.ts'
import { nameTransaction } from '../transactions/transactions.ts'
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

/** Sends a message unless its effect is there, as it is when an earlier run sent it and never heard the outcome. */
async function sendOnce<T>(
  sender: Sender,
  message: () => Any,
  what: string,
  find: () => Promise<T | undefined>,
): Promise<{ found: T; sent?: Landed }> {
  const known = await find()
  if (known !== undefined) return { found: known }
  const recheck = async (): Promise<void> => {
    if ((await find()) !== undefined) throw new ForaError('refused', 'duplicate', `The chain already has ${what}.`)
  }
  let sent: Landed
  try {
    sent = await sender.send(message(), { recheck })
  } catch (error) {
    const found = error instanceof ForaError && error.kind === 'refused' ? await find() : undefined
    if (found === undefined) throw error
    return { found }
  }
  const found = await readEffect(sender.chain, sent, find)
  if (found !== undefined) return { found, sent }
  const outcome = `It was sent as ${nameTransaction(sent.hashes)}, but ${what} is not on the chain. Try again.`
  throw new ForaError('unavailable', 'not_applied', outcome)
}

/** The first copy of some code on the chain that the sender may instantiate. */
export async function findCode(
  sender: Pick<Sender, 'chain' | 'address'>,
  checksum: string,
): Promise<StoredCode | undefined> {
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
  const upload = (): Any => pack(MsgStoreCode, { sender: sender.address, wasmByteCode: gzipSync(wasm) })
  return (await sendOnce(sender, upload, 'the code', () => findCode(sender, checksum))).found
}

/**
 * Makes a contract at an address known beforehand, so that it can be its own admin and be found without an index.
 * With the same salt, a second call finds the first one's contract.
 */
export async function instantiate(sender: Sender, wanted: Instantiation): Promise<{ address: string; height: number }> {
  const { code, salt, label } = wanted
  const { id, currentId = id } = sender.chain.config
  if (currentId !== id) {
    // A contract binds its DID and its messages to the id that the chain has when it is made.
    const advice = `List the chain again with the id ${currentId}, and make new contracts there.`
    throw new ForaError('invalid', 'former_chain_id', `The chain ${id} is now called ${currentId}. ${advice}`)
  }
  const address = predictAddress(code.checksum, sender.address, salt)
  const message = (): Any =>
    pack(MsgInstantiateContract2, {
      sender: sender.address,
      admin: wanted.admin === 'itself' ? address : '',
      codeId: BigInt(code.codeId),
      label,
      msg: jsonBytes(wanted.message),
      funds: [],
      salt,
      fixMsg: false,
    })
  const { found, sent } = await sendOnce(sender, message, 'the contract', () => sender.chain.contractInfo(address))
  return { address, height: found.createdAt ?? sent?.height ?? (await sender.chain.latest()).height }
}
