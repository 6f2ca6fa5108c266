// What contracts ask of their chain, in the JSON of cosmwasm-std 2.
import { MsgExecuteContractResponse, MsgMigrateContractResponse } from 'cosmjs-types/cosmwasm/wasm/v1/tx'
import type { Any } from 'cosmjs-types/google/protobuf/any'
import { jsonBytes, parseJsonBytes } from '../../chain-client/nodes/wasm-queries.ts'
import type { Coin } from '../../chain-client/transactions/fees.ts'
import { pack } from '../../chain-client/transactions/sender.ts'
import type { Bank } from './bank.ts'
import { ChainError, codeOf, unsupported } from './errors.ts'
import type { Store } from './store.ts'

export interface ChainEvent {
  readonly type: string
  readonly attributes: readonly { readonly key: string; readonly value: string }[]
}

export interface Effect {
  readonly data: Uint8Array
  readonly events: readonly ChainEvent[]
}

/** What a message gave: its encoded response, and its events. */
export interface Outcome {
  readonly response?: Any
  readonly events: readonly ChainEvent[]
}

interface ContractMessage {
  readonly bank?: { readonly send?: { to_address: string; amount: Coin[] } }
  readonly wasm?: {
    readonly execute?: { contract_addr: string; msg: string; funds: Coin[] }
    readonly migrate?: { contract_addr: string; msg: string; new_code_id: number }
    readonly update_admin?: { contract_addr: string; admin: string }
    readonly clear_admin?: { contract_addr: string; admin?: undefined }
  }
}

interface Submessage {
  readonly id: number
  readonly payload?: string
  readonly msg: ContractMessage
  readonly reply_on: 'always' | 'error' | 'success' | 'never'
}

export interface ContractResponse {
  readonly messages: readonly Submessage[]
  readonly attributes: ChainEvent['attributes']
  readonly events: readonly ChainEvent[]
  readonly data: string | null
}

interface ContractQuery {
  readonly bank?: { readonly balance?: { address: string; denom: string } }
  readonly wasm?: {
    readonly smart?: { contract_addr: string; msg: string }
    readonly raw?: { contract_addr: string; key: string }
    readonly contract_info?: { contract_addr: string }
    readonly code_info?: { code_id: number }
  }
}

/** The part of the chain's keeper that contracts can reach. */
interface Keeper {
  readonly bank: Bank
  readonly store: Store
  execute(call: { sender: string; contract: string; msg: Uint8Array; funds: Coin[] }): Effect
  migrate(call: { sender: string; contract: string; msg: Uint8Array; codeId: number }): Effect
  setAdmin(sender: string, contract: string, admin: string): void
  reply(contract: string, reply: object): Effect
  query(contract: string, msg: Uint8Array): Uint8Array
  raw(contract: string, key: Uint8Array): Uint8Array
  contract(address: string): { readonly codeId: number; readonly creator: string; readonly admin: string }
  code(id: number): { readonly id: number; readonly creator: string; readonly checksum: string }
}

const decode = (text: string): Buffer => Buffer.from(text, 'base64')
const encode = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64')

/** A chain keeps an error's text from contracts, since it may differ from node to node. */
const redacted = (error: unknown): string => `codespace: wasm, code: ${codeOf(error)}`

export function eventOf(type: string, attributes: Record<string, string | number>): ChainEvent {
  return { type, attributes: Object.entries(attributes).map(([key, value]) => ({ key, value: `${value}` })) }
}

function dispatch(keeper: Keeper, sender: string, message: ContractMessage): Outcome {
  const { execute, migrate, update_admin, clear_admin } = message.wasm ?? {}
  if (execute !== undefined) {
    const { contract_addr: contract, msg, funds } = execute
    const { data, events } = keeper.execute({ sender, contract, msg: decode(msg), funds })
    return { response: pack(MsgExecuteContractResponse, { data }), events }
  }
  if (migrate !== undefined) {
    const { contract_addr: contract, msg, new_code_id: codeId } = migrate
    const { data, events } = keeper.migrate({ sender, contract, msg: decode(msg), codeId })
    return { response: pack(MsgMigrateContractResponse, { data }), events }
  }
  const change = update_admin ?? clear_admin
  const payment = message.bank?.send
  if (change !== undefined) keeper.setAdmin(sender, change.contract_addr, change.admin ?? '')
  else if (payment !== undefined) keeper.bank.send(sender, payment.to_address, payment.amount)
  else throw unsupported(`the message ${JSON.stringify(message).slice(0, 40)}…`)
  return { events: [] }
}

/** Runs a response's messages in order, each undone alone if it fails and the contract asked to hear of that. */
export function followResponse(keeper: Keeper, contract: string, response: ContractResponse): Effect {
  const own = [{ type: '', attributes: response.attributes }, ...response.events]
  const events: ChainEvent[] = own
    .filter(({ type, attributes }) => type !== '' || attributes.length > 0)
    .map(({ type, attributes }) => ({
      type: type === '' ? 'wasm' : `wasm-${type}`,
      attributes: [{ key: '_contract_address', value: contract }, ...attributes],
    }))
  let data: Uint8Array = decode(response.data ?? '')
  for (const { id, payload = '', msg, reply_on: replyOn } of response.messages) {
    let result: unknown
    try {
      const { response: packed, events: emitted } = keeper.store.atomically(() => dispatch(keeper, contract, msg))
      events.push(...emitted)
      if (replyOn === 'never' || replyOn === 'error') continue
      const responses = packed === undefined ? [] : [{ type_url: packed.typeUrl, value: encode(packed.value) }]
      result = { ok: { events: emitted, data: responses[0]?.value || null, msg_responses: responses } }
    } catch (error) {
      if (replyOn === 'never' || replyOn === 'success') throw error
      result = { error: redacted(error) }
    }
    const reply = keeper.reply(contract, { id, payload, gas_used: 0, result })
    events.push(...reply.events)
    if (reply.data.length > 0) data = reply.data
  }
  return { data, events }
}

function lookUp(keeper: Keeper, { wasm = {}, bank = {} }: ContractQuery): Uint8Array | undefined {
  if (wasm.smart) return keeper.query(wasm.smart.contract_addr, decode(wasm.smart.msg))
  if (wasm.raw) return keeper.raw(wasm.raw.contract_addr, decode(wasm.raw.key))
  if (wasm.contract_info) {
    const { codeId, creator, admin } = keeper.contract(wasm.contract_info.contract_addr)
    return jsonBytes({ code_id: codeId, creator, admin: admin || null, pinned: false, ibc_port: null })
  }
  if (wasm.code_info) {
    const { id, creator, checksum } = keeper.code(wasm.code_info.code_id)
    return jsonBytes({ code_id: id, creator, checksum })
  }
  if (bank.balance === undefined) return undefined
  const { address, denom } = bank.balance
  return jsonBytes({ amount: { denom, amount: `${keeper.bank.balance(address, denom)}` } })
}

export function answerContract(keeper: Keeper, request: Buffer): unknown {
  const query = parseJsonBytes<ContractQuery>(request)
  try {
    const answer = lookUp(keeper, query)
    if (answer !== undefined) return { ok: { ok: encode(answer) } }
    return { error: { unsupported_request: { kind: Object.keys(query).join() } } }
  } catch (error) {
    if (!(error instanceof ChainError && error.kind === 'notFound')) return { ok: { error: redacted(error) } }
    const { smart, contract_info, code_info } = query.wasm ?? {}
    return {
      error: code_info
        ? { no_such_code: code_info }
        : { no_such_contract: { addr: (smart ?? contract_info)?.contract_addr } },
    }
  }
}
