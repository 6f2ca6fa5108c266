import { equalBytes } from '@noble/curves/utils.js'
import { concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import * as wasm from 'cosmjs-types/cosmwasm/wasm/v1/query'
import { type LogAnswer, logAnswerSchema } from '../../protocol/log.ts'
import { readJson } from '../../protocol/read-json.ts'
import type { ChainNode } from '../nodes/node.ts'

const service = '/cosmwasm.wasm.v1.Query'
/** This query pages by count alone, and an entry may be long. */
const pageEntries = 100n

/** As contracts/common/src/log.rs stores an entry. */
function keyOf(seq: number): Uint8Array {
  return concatBytes(utf8ToBytes('\0\x03log'), hexToBytes(seq.toString(16).padStart(16, '0')))
}

/**
 * A page of a log, straight from the contract's storage. Cosmos SDK 0.50 runs no contract between a node's restart
 * and its next block, since it has no time to give it; on a chain that has stopped, that is for good.
 */
export async function fetchStoredPage(node: ChainNode, address: string, after: number): Promise<LogAnswer> {
  const block = await node.latest()
  const { answer } = await node.ask({
    path: `${service}/RawContractState`,
    request: wasm.QueryRawContractStateRequest.encode({ address, queryData: utf8ToBytes('log_head') }).finish(),
    decode: (value) => readJson(wasm.QueryRawContractStateResponse.decode(value).data),
  })
  const head = node.parse(logAnswerSchema.shape.head, answer, 'head of the log')
  const request = { address, pagination: { key: keyOf(after + 1), limit: pageEntries } }
  const { answer: models } = await node.ask({
    path: `${service}/AllContractState`,
    request: wasm.QueryAllContractStateRequest.encode(wasm.QueryAllContractStateRequest.fromPartial(request)).finish(),
    decode: (value) => wasm.QueryAllContractStateResponse.decode(value).models,
  })
  const entries = models
    .filter(({ key }, index) => after + index < head.seq && equalBytes(key, keyOf(after + index + 1)))
    .map(({ value }) => new TextDecoder().decode(value))
  return { entries, head, ...block }
}
