import { MsgSend, MsgSendResponse } from 'cosmjs-types/cosmos/bank/v1beta1/tx'
import * as wasm from 'cosmjs-types/cosmwasm/wasm/v1/tx'
import type { Any } from 'cosmjs-types/google/protobuf/any'
import { pack } from '../../chain-client/transactions/sender.ts'
import { eventOf, type Outcome } from './contract-calls.ts'
import { unsupported } from './errors.ts'
import type { Keeper } from './keeper.ts'

/** A message of a transaction, decoded. */
export interface Message {
  readonly signer: string
  run(keeper: Keeper): Required<Outcome>
}

type Reader = readonly [typeUrl: string, read: (bytes: Uint8Array) => Message]

function reader<T extends { sender: string } | { fromAddress: string }>(
  type: { typeUrl: string; decode(bytes: Uint8Array): T },
  run: (keeper: Keeper, message: T) => Required<Outcome>,
): Reader {
  const read = (bytes: Uint8Array): Message => {
    const message = type.decode(bytes)
    return { signer: 'sender' in message ? message.sender : message.fromAddress, run: (keeper) => run(keeper, message) }
  }
  return [type.typeUrl, read]
}

const readers: ReadonlyMap<string, Reader[1]> = new Map([
  reader(MsgSend, (keeper, { fromAddress, toAddress, amount }) => {
    keeper.bank.send(fromAddress, toAddress, amount)
    return { response: pack(MsgSendResponse, {}), events: [] }
  }),
  reader(wasm.MsgStoreCode, (keeper, { sender, wasmByteCode }) => {
    const { id, checksum } = keeper.storeCode(sender, wasmByteCode)
    const response = pack(wasm.MsgStoreCodeResponse, { codeId: BigInt(id), checksum: Buffer.from(checksum, 'hex') })
    return { response, events: [eventOf('store_code', { code_checksum: checksum, code_id: id })] }
  }),
  reader(wasm.MsgInstantiateContract, (keeper, message) => {
    const { events, ...made } = keeper.instantiate({ ...message, codeId: Number(message.codeId) })
    return { response: pack(wasm.MsgInstantiateContractResponse, made), events }
  }),
  reader(wasm.MsgInstantiateContract2, (keeper, message) => {
    const { events, ...made } = keeper.instantiate({ ...message, codeId: Number(message.codeId) })
    return { response: pack(wasm.MsgInstantiateContract2Response, made), events }
  }),
  reader(wasm.MsgExecuteContract, (keeper, message) => {
    const { data, events } = keeper.execute(message)
    return { response: pack(wasm.MsgExecuteContractResponse, { data }), events }
  }),
  reader(wasm.MsgMigrateContract, (keeper, message) => {
    const { data, events } = keeper.migrate({ ...message, codeId: Number(message.codeId) })
    return { response: pack(wasm.MsgMigrateContractResponse, { data }), events }
  }),
  reader(wasm.MsgUpdateAdmin, (keeper, { sender, contract, newAdmin }) => {
    keeper.setAdmin(sender, contract, newAdmin)
    return { response: pack(wasm.MsgUpdateAdminResponse, {}), events: [] }
  }),
])

export function readMessage({ typeUrl, value }: Any): Message {
  const read = readers.get(typeUrl)
  if (read === undefined) throw unsupported(`the message ${typeUrl}`)
  return read(value)
}
