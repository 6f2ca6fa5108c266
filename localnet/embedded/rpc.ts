// The few calls of CometBFT 0.38's JSON-RPC that Fora and CosmJS need.
import { createHash } from 'node:crypto'
import { TxMsgData } from 'cosmjs-types/cosmos/base/abci/v1beta1/abci'
import { z } from 'zod'
import { embeddedMark } from '../../chain-client/nodes/node.ts'
import { messageOf } from '../../protocol/errors.ts'
import type { Clock } from '../../protocol/time.ts'
import { codeOf, unsupported } from './errors.ts'
import type { Keeper } from './keeper.ts'
import { answerQuery, simulatePath } from './queries.ts'
import type { Table } from './store.ts'
import { deliver, nominalGas } from './transactions.ts'

const callSchema = z.object({ id: z.unknown(), method: z.string(), params: z.unknown().optional() })
const querySchema = z.object({
  path: z.string(),
  data: z.hex().default(''),
  height: z.coerce.number().default(0),
  prove: z.boolean().default(false),
})

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64')
const hashOf = (bytes: Uint8Array | string): string => createHash('sha256').update(bytes).digest('hex').toUpperCase()

/** Nothing is metered, so whoever can run a transaction, even in simulation, can stall the chain. */
export type RpcAccess = 'read' | 'write'

const readOnly = 'This address only lets the chain be read. Send messages through the host that keeps it'

export class Rpc {
  readonly #keeper: Keeper
  readonly #now: Clock
  readonly #access: RpcAccess
  readonly #index: Table<unknown>

  constructor(keeper: Keeper, now: Clock, access: RpcAccess = 'write') {
    this.#keeper = keeper
    this.#now = now
    this.#access = access
    this.#index = keeper.store.table('transactions')
  }

  /** A call is posted, or, for `curl`, named by the path. */
  async answer(request: Request): Promise<Response> {
    let id: unknown = -1
    try {
      const posted = request.method === 'POST'
      const call = callSchema.parse(
        posted ? await request.json() : { id, method: new URL(request.url).pathname.split('/').at(-1) },
      )
      id = call.id
      return Response.json({ jsonrpc: '2.0', id, result: this.#call(call.method || 'status', call.params ?? {}) })
    } catch (error) {
      const data = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error)
      return Response.json({ jsonrpc: '2.0', id, error: { code: -32603, message: 'Internal error', data } })
    }
  }

  #call(method: string, params: unknown): unknown {
    const text = (name: string): string => z.object({ [name]: z.string() }).parse(params)[name] as string
    switch (method) {
      case 'health':
        return {}
      case 'status':
        return this.#status()
      case 'abci_query':
        return { response: this.#query(querySchema.parse(params)) }
      case 'broadcast_tx_sync':
        if (this.#access === 'read') throw new Error(readOnly)
        return this.#broadcast(Buffer.from(text('tx'), 'base64'))
      case 'tx': {
        const hash = Buffer.from(text('hash'), 'base64').toString('hex').toUpperCase()
        const found = this.#index.get(hash)
        if (found === undefined) throw new Error(`tx (${hash}) not found`)
        return found
      }
      case 'tx_search': {
        const hash = /^tx\.hash='(\w+)'$/.exec(text('query'))?.[1]
        if (hash === undefined) throw unsupported('searches other than by hash')
        const found = this.#index.get(hash.toUpperCase())
        return found === undefined ? { txs: [], total_count: '0' } : { txs: [found], total_count: '1' }
      }
      default:
        throw unsupported(`\`${method}\``)
    }
  }

  #status(): unknown {
    const { chainId, header } = this.#keeper
    // There are no validators and no hashed state, but CosmJS insists on these fields.
    const none = hashOf('')
    return {
      node_info: {
        protocol_version: { p2p: '8', block: '11', app: '0' },
        id: none.slice(0, 40),
        listen_addr: 'none',
        network: chainId,
        version: `0.38.0${embeddedMark}`,
        channels: '',
        moniker: "Fora's embedded chain: no proofs, gas figures or IBC",
        other: { tx_index: 'on' },
      },
      sync_info: {
        latest_block_hash: none,
        latest_app_hash: none,
        latest_block_height: `${header.height}`,
        latest_block_time: new Date(header.timeMs).toISOString(),
        catching_up: false,
      },
      validator_info: {
        address: none.slice(0, 40),
        pub_key: { type: 'tendermint/PubKeyEd25519', value: base64(new Uint8Array(32)) },
        voting_power: '0',
      },
    }
  }

  #query({ path, data, height, prove }: z.output<typeof querySchema>): unknown {
    const latest = this.#keeper.header.height
    try {
      if (path === simulatePath && this.#access === 'read') throw new Error(readOnly)
      if (prove) throw unsupported('proofs')
      if (height !== 0 && height !== latest) throw unsupported('queries at another height')
      return { code: 0, value: base64(answerQuery(this.#keeper, path, Buffer.from(data, 'hex'))), height: `${latest}` }
    } catch (error) {
      return { code: codeOf(error), codespace: 'sdk', log: messageOf(error), height: `${latest}` }
    }
  }

  /** A transaction gets a block of its own at once, and both are on disk before the answer leaves. */
  #broadcast(tx: Buffer): unknown {
    const keeper = this.#keeper
    const hash = hashOf(tx)
    if (this.#index.get(hash) !== undefined) throw new Error('tx already exists in cache')
    try {
      keeper.store.atomically(() => {
        keeper.beginBlock(this.#now())
        keeper.noteWrite()
        const { code, log, responses, events } = deliver(keeper, tx)
        const data = base64(TxMsgData.encode({ data: [], msgResponses: [...responses] }).finish())
        const result = { code, log, data, events, gas_wanted: `${nominalGas}`, gas_used: `${nominalGas}` }
        this.#index.put(hash, { hash, height: `${keeper.header.height}`, index: 0, tx_result: result, tx: base64(tx) })
      })
      return { code: 0, hash }
    } catch (error) {
      return { code: codeOf(error), codespace: 'sdk', log: messageOf(error), hash }
    }
  }
}
