import {
  QueryCodesRequest,
  QueryCodesResponse,
  QueryContractInfoRequest,
  QueryContractInfoResponse,
  QuerySmartContractStateRequest,
  QuerySmartContractStateResponse,
} from 'cosmjs-types/cosmwasm/wasm/v1/query'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { Query } from './node.ts'

const service = '/cosmwasm.wasm.v1.Query'

export interface ContractInfo {
  readonly codeId: number
  readonly creator: string
  readonly admin?: string
  readonly label: string
  readonly ibcPort?: string
  /** The block that made it. */
  readonly createdAt?: number
}

export function jsonBytes(value: unknown): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value))
}

export function parseJsonBytes<T = unknown>(bytes: Uint8Array): T {
  return JSON.parse(new TextDecoder().decode(bytes))
}

/** The SDK gives all of these one code, so only their words tell them apart. */
function explainFor(contract: string): (log: string) => ForaError | undefined {
  return (log) => {
    if (/out of gas/i.test(log)) {
      return new ForaError(
        'unavailable',
        'query_out_of_gas',
        `A query of ${contract} took more gas than the node allows.`,
      )
    }
    if (log.includes('query wasm contract failed')) {
      return new ForaError('refused', 'query_failed', `The contract ${contract} refused a query: ${quoted(log)}.`)
    }
    if (!/no such contract|bech32|address length/i.test(log)) return undefined
    return new ForaError('notFound', 'no_such_contract', `The chain has no contract at ${quoted(contract)}.`)
  }
}

export function smartQuery<T>(address: string, message: unknown): Query<T> {
  return {
    path: `${service}/SmartContractState`,
    request: QuerySmartContractStateRequest.encode({ address, queryData: jsonBytes(message) }).finish(),
    decode: (value) => parseJsonBytes(QuerySmartContractStateResponse.decode(value).data),
    explain: explainFor(address),
  }
}

export function contractInfoQuery(address: string): Query<ContractInfo> {
  return {
    path: `${service}/ContractInfo`,
    request: QueryContractInfoRequest.encode({ address }).finish(),
    decode(value) {
      const { codeId, creator, admin, label, ibcPortId, created } = QueryContractInfoResponse.decode(value).contractInfo
      if (codeId === 0n) throw new RangeError('code ids begin at 1')
      const optional = { admin: admin || undefined, ibcPort: ibcPortId || undefined }
      return {
        codeId: Number(codeId),
        creator,
        label,
        ...optional,
        createdAt: Number(created?.blockHeight) || undefined,
      }
    },
    explain: explainFor(address),
  }
}

export function codesQuery(pageKey?: Uint8Array): Query<QueryCodesResponse> {
  return {
    path: `${service}/Codes`,
    request: QueryCodesRequest.encode(QueryCodesRequest.fromPartial({ pagination: { key: pageKey } })).finish(),
    decode: (value) => QueryCodesResponse.decode(value),
  }
}
