import { createHash, randomUUID } from 'node:crypto'
import { gunzipSync } from 'node:zlib'
import { contractAddress, predictAddress, u64 } from '../../chain-client/deployment/addresses.ts'
import { jsonBytes } from '../../chain-client/nodes/wasm-queries.ts'
import type { Coin } from '../../chain-client/transactions/fees.ts'
import { messageOf } from '../../protocol/errors.ts'
import { addressPrefix } from '../wasmd/genesis.ts'
import { Bank, normalAddress } from './bank.ts'
import { answerContract, type ContractResponse, type Effect, eventOf, followResponse } from './contract-calls.ts'
import { ChainError } from './errors.ts'
import type { Store, Table } from './store.ts'
import { callContract } from './vm.ts'

export interface Header {
  readonly height: number
  readonly timeMs: number
}

export interface Code {
  readonly id: number
  readonly creator: string
  readonly checksum: string
}

export interface Contract {
  readonly codeId: number
  readonly creator: string
  /** Empty for none. */
  readonly admin: string
  readonly label: string
}

interface Call {
  readonly sender: string
  readonly msg: Uint8Array
  readonly funds: readonly Coin[]
}

const maxCodeBytes: number = 800 * 1024

/** By checksum, for all the chains of a process. */
const compiled: Map<string, WebAssembly.Module> = new Map()

/** Keeps code and contracts and runs them, as wasmd's module does. The caller makes each call atomic. */
export class Keeper {
  readonly chainId: string
  readonly store: Store
  readonly bank: Bank
  readonly #contracts: Table<Contract>
  readonly #codes: Table<Code[]>
  readonly #counts: Table<number>
  readonly #headers: Table<Header>
  readonly #started: string = randomUUID()
  #writes = 0
  #heldUntilMs = 0

  constructor(store: Store, chainId: string) {
    this.chainId = chainId
    this.store = store
    this.bank = new Bank(store)
    this.#contracts = store.table('contracts')
    this.#codes = store.table('codes')
    this.#counts = store.table('counts')
    this.#headers = store.table('headers')
  }

  /** Changes whenever a contract may have. */
  get version(): string {
    return `${this.#started}:${this.#writes}`
  }

  /** Tells of a transaction. */
  noteWrite(): void {
    this.#writes++
  }

  contractAddresses(): string[] {
    return [...this.store.range('contracts')].map(([address]) => address.toString())
  }

  get header(): Header {
    const { height, timeMs } = this.#headers.get('latest') ?? { height: 0, timeMs: 0 }
    return { height, timeMs: Math.max(timeMs, this.#heldUntilMs) }
  }

  /** Lets time pass without a block: the latest one's state is known to hold until then, and the next comes later. */
  holdUntil(timeMs: number): void {
    this.#heldUntilMs = Math.max(this.#heldUntilMs, timeMs)
  }

  /** Time always moves on between blocks, whatever the clock says. */
  beginBlock(timeMs: number): void {
    const { height, timeMs: before } = this.header
    this.#headers.put('latest', { height: height + 1, timeMs: Math.max(timeMs, before + 1) })
  }

  codes(): Code[] {
    return this.#codes.get('all') ?? []
  }

  code(id: number): Code {
    const code = this.codes()[id - 1]
    if (code === undefined) throw new ChainError('notFound', `code id ${id}: no such code`)
    return code
  }

  contract(address: string): Contract {
    const contract = this.#contracts.get(address)
    if (contract !== undefined) return contract
    throw new ChainError('notFound', `address ${normalAddress(address)}: no such contract`)
  }

  storeCode(creator: string, upload: Uint8Array): Code {
    const wasm = upload[0] === 0x1f ? gunzipSync(upload, { maxOutputLength: maxCodeBytes }) : upload
    if (wasm.length > maxCodeBytes) throw new ChainError('invalid', `code cannot be longer than ${maxCodeBytes} bytes`)
    const code = { id: this.codes().length + 1, creator, checksum: createHash('sha256').update(wasm).digest('hex') }
    this.store.put('wasm', Buffer.from(code.checksum), wasm)
    if (!WebAssembly.Module.exports(this.#module(code)).some(({ name }) => name === 'interface_version_8')) {
      throw new ChainError('invalid', 'not a CosmWasm contract: create wasm contract failed')
    }
    this.#codes.put('all', [...this.codes(), code])
    return code
  }

  /** With a salt, this is `instantiate2`. */
  instantiate(
    call: Call & Omit<Contract, 'creator'> & { salt?: Uint8Array; fixMsg?: boolean },
  ): Effect & { address: string } {
    const { sender, codeId, admin, label, salt, msg } = call
    const { checksum } = this.code(codeId)
    if (label.trim() !== label || label === '') throw new ChainError('invalid', 'label: is required, without padding')
    const address =
      salt === undefined
        ? this.#nextAddress(codeId)
        : predictAddress(checksum, sender, salt, call.fixMsg ? msg : undefined)
    if (this.#contracts.get(address) !== undefined) {
      throw new ChainError('invalid', 'contract address already exists, try a different salt: duplicate')
    }
    const response = this.#callPaid(address, codeId, 'instantiate', call)
    // As on wasmd, a contract cannot see its own record while it is being made.
    this.#contracts.put(address, { codeId, creator: sender, admin: admin && normalAddress(admin), label })
    const { data, events } = followResponse(this, address, response)
    return {
      address,
      data,
      events: [eventOf('instantiate', { _contract_address: address, code_id: codeId }), ...events],
    }
  }

  execute(call: Call & { contract: string }): Effect {
    const { codeId } = this.contract(call.contract)
    return followResponse(this, call.contract, this.#callPaid(call.contract, codeId, 'execute', call))
  }

  migrate({ sender, contract, codeId, msg }: Omit<Call, 'funds'> & { contract: string; codeId: number }): Effect {
    const before = this.#administered(sender, contract, 'can not migrate')
    const info = jsonBytes({ sender, old_migrate_version: null })
    const response = this.#call<ContractResponse>(contract, codeId, 'migrate', [msg, info])
    this.#contracts.put(contract, { ...before, codeId })
    return followResponse(this, contract, response)
  }

  setAdmin(sender: string, contract: string, admin: string): void {
    const before = this.#administered(sender, contract, 'can not modify contract')
    this.#contracts.put(contract, { ...before, admin: admin && normalAddress(admin) })
  }

  query(contract: string, msg: Uint8Array): Buffer {
    return Buffer.from(this.#call<string>(contract, this.contract(contract).codeId, 'query', [msg]), 'base64')
  }

  /** Empty if the key, or the contract, is absent. */
  raw(contract: string, key: Uint8Array): Uint8Array {
    return this.store.get(normalAddress(contract), key) ?? new Uint8Array()
  }

  reply(contract: string, reply: unknown): Effect {
    const { codeId } = this.contract(contract)
    return followResponse(this, contract, this.#call(contract, codeId, 'reply', [jsonBytes(reply)]))
  }

  #callPaid(contract: string, codeId: number, entry: string, { sender, msg, funds }: Call): ContractResponse {
    if (funds.length > 0) this.bank.send(sender, contract, funds)
    return this.#call(contract, codeId, entry, [jsonBytes({ sender, funds }), msg])
  }

  #call<T>(address: string, codeId: number, entry: string, args: Uint8Array[]): T {
    const code = this.#module(this.code(codeId))
    const { height, timeMs } = this.header
    const readOnly = entry === 'query'
    const block = { height, time: `${timeMs}000000`, chain_id: this.chainId }
    const env = jsonBytes({ block, transaction: readOnly ? null : { index: 0 }, contract: { address } })
    const queryChain = (request: Buffer): unknown => answerContract(this, request)
    try {
      return callContract(code, entry, [env, ...args], { store: this.store, address, readOnly, queryChain })
    } catch (error) {
      throw new ChainError('invalid', `${messageOf(error)}: ${entry} wasm contract failed`)
    }
  }

  #module({ checksum }: Code): WebAssembly.Module {
    const code =
      compiled.get(checksum) ?? new WebAssembly.Module(this.store.get('wasm', Buffer.from(checksum)) as BufferSource)
    compiled.set(checksum, code)
    return code
  }

  #administered(sender: string, address: string, refusal: string): Contract {
    const contract = this.contract(address)
    if (contract.admin !== sender) throw new ChainError('unauthorized', `${refusal}: unauthorized`)
    return contract
  }

  #nextAddress(codeId: number): string {
    const instance = (this.#counts.get('instances') ?? 0) + 1
    this.#counts.put('instances', instance)
    return contractAddress(addressPrefix, Buffer.concat([u64(codeId), u64(instance)]))
  }
}
