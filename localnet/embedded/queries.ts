import { BaseAccount } from 'cosmjs-types/cosmos/auth/v1beta1/auth'
import * as auth from 'cosmjs-types/cosmos/auth/v1beta1/query'
import { QueryBalanceRequest, QueryBalanceResponse } from 'cosmjs-types/cosmos/bank/v1beta1/query'
import { ConfigResponse } from 'cosmjs-types/cosmos/base/node/v1beta1/query'
import { SimulateRequest, SimulateResponse } from 'cosmjs-types/cosmos/tx/v1beta1/service'
import { Tx } from 'cosmjs-types/cosmos/tx/v1beta1/tx'
import * as wasm from 'cosmjs-types/cosmwasm/wasm/v1/query'
import { AccessType } from 'cosmjs-types/cosmwasm/wasm/v1/types'
import { type LogHeads, logHeadsPath } from '../../chain-client/log/head-watch.ts'
import { jsonBytes, parseJsonBytes } from '../../chain-client/nodes/wasm-queries.ts'
import { pack } from '../../chain-client/transactions/sender.ts'
import type { LogCursor } from '../../protocol/log.ts'
import { instantOf } from '../../protocol/time.ts'
import { addressPrefix } from '../wasmd/genesis.ts'
import { gasPrice } from '../wasmd/settings.ts'
import { normalAddress } from './bank.ts'
import { ChainError, unsupported } from './errors.ts'
import type { Keeper } from './keeper.ts'
import { nominalGas, simulate } from './transactions.ts'

interface Codec<T> {
  fromPartial(fields: never): T
  encode(message: T): { finish(): Uint8Array }
}

function encode<T>(codec: Codec<T>, fields: { [Field in keyof T]?: unknown }): Uint8Array {
  return codec.encode(codec.fromPartial(fields as never)).finish()
}

function accountOf(keeper: Keeper, address: string): BaseAccount {
  const account = keeper.bank.accounts.get(normalAddress(address))
  if (account === undefined) {
    throw new ChainError('notFound', `rpc error: code = NotFound desc = account ${address} not found: key not found`)
  }
  return { address, accountNumber: BigInt(account.number), sequence: BigInt(account.sequence) }
}

export const simulatePath = '/cosmos.tx.v1beta1.Service/Simulate'

const methods: Record<string, (keeper: Keeper, request: Uint8Array) => Uint8Array> = {
  '/cosmos.auth.v1beta1.Query/Bech32Prefix': () => encode(auth.Bech32PrefixResponse, { bech32Prefix: addressPrefix }),
  '/cosmos.base.node.v1beta1.Service/Config': () => encode(ConfigResponse, { minimumGasPrice: gasPrice }),
  '/cosmos.auth.v1beta1.Query/Account'(keeper, request) {
    const account = pack(BaseAccount, accountOf(keeper, auth.QueryAccountRequest.decode(request).address))
    return encode(auth.QueryAccountResponse, { account })
  },
  '/cosmos.auth.v1beta1.Query/AccountInfo'(keeper, request) {
    const info = accountOf(keeper, auth.QueryAccountInfoRequest.decode(request).address)
    return encode(auth.QueryAccountInfoResponse, { info })
  },
  '/cosmos.bank.v1beta1.Query/Balance'(keeper, request) {
    const { address, denom } = QueryBalanceRequest.decode(request)
    const amount = `${keeper.bank.balance(normalAddress(address), denom)}`
    return encode(QueryBalanceResponse, { balance: { denom, amount } })
  },
  [simulatePath](keeper, request) {
    const { tx, txBytes } = SimulateRequest.decode(request)
    const { code, log, responses } = simulate(keeper, tx === undefined ? txBytes : Tx.encode(tx).finish())
    if (code !== 0) throw new ChainError('invalid', log)
    return encode(SimulateResponse, { gasInfo: { gasUsed: nominalGas }, result: { msgResponses: responses } })
  },
  '/cosmwasm.wasm.v1.Query/SmartContractState'(keeper, request) {
    const { address, queryData } = wasm.QuerySmartContractStateRequest.decode(request)
    return encode(wasm.QuerySmartContractStateResponse, { data: keeper.query(address, queryData) })
  },
  [logHeadsPath](keeper, request) {
    const { version, header } = keeper
    const headOf = (address: string): [string, LogCursor][] => {
      const head = keeper.store.table<LogCursor>(address).get('log_head')
      return head === undefined ? [] : [[address, head]]
    }
    const isKnown = parseJsonBytes(request) === version
    const heads = isKnown ? undefined : Object.fromEntries(keeper.contractAddresses().flatMap(headOf))
    return jsonBytes({ height: header.height, time: instantOf(header.timeMs), version, heads } satisfies LogHeads)
  },
  '/cosmwasm.wasm.v1.Query/ContractInfo'(keeper, request) {
    const { address } = wasm.QueryContractInfoRequest.decode(request)
    return encode(wasm.QueryContractInfoResponse, { address, contractInfo: keeper.contract(address) })
  },
  '/cosmwasm.wasm.v1.Query/Codes'(keeper) {
    const codeInfos = keeper.codes().map(({ id, creator, checksum }) => ({
      codeId: id,
      creator,
      dataHash: Buffer.from(checksum, 'hex'),
      instantiatePermission: { permission: AccessType.ACCESS_TYPE_EVERYBODY },
    }))
    return encode(wasm.QueryCodesResponse, { codeInfos })
  },
}

/** Answers a gRPC method from the latest state. */
export function answerQuery(keeper: Keeper, path: string, request: Uint8Array): Uint8Array {
  const method = Object.hasOwn(methods, path) ? methods[path] : undefined
  if (method === undefined) throw unsupported(`the query ${path}`)
  return method(keeper, request)
}
