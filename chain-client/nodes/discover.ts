import { z } from 'zod'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { type ChainConfig, chainConfigSchema, nodeUrlSchema } from '../config/config.ts'
import { ChainNode } from './node.ts'

const noRequest: Uint8Array = new Uint8Array()

async function askAddressPrefix(node: ChainNode): Promise<string> {
  const { Bech32PrefixResponse } = await import('cosmjs-types/cosmos/auth/v1beta1/query')
  const path = '/cosmos.auth.v1beta1.Query/Bech32Prefix'
  return (await node.ask({ path, request: noRequest, decode: Bech32PrefixResponse.decode })).answer.bech32Prefix
}

/** The least that the node takes. If it names no price, that is nothing, in the staking denomination. */
async function askGasPrice(node: ChainNode): Promise<string> {
  const { ConfigResponse } = await import('cosmjs-types/cosmos/base/node/v1beta1/query')
  const settings = {
    path: '/cosmos.base.node.v1beta1.Service/Config',
    request: noRequest,
    decode: ConfigResponse.decode,
  }
  const prices = await node.ask(settings).catch((error: ForaError) => {
    if (error.code !== 'query_unanswered') throw error
  })
  const [price] = prices?.answer.minimumGasPrice.split(',') ?? []
  if (price) return price.replace(/(\.\d*?)0*(?=[a-z])/i, (_, kept) => (kept === '.' ? '' : kept))
  const { QueryParamsResponse } = await import('cosmjs-types/cosmos/staking/v1beta1/query')
  const path = '/cosmos.staking.v1beta1.Query/Params'
  return `0${(await node.ask({ path, request: noRequest, decode: QueryParamsResponse.decode })).answer.params.bondDenom}`
}

/** A chain's settings, on the word of one of its nodes. */
export async function discoverChain(url: string): Promise<ChainConfig> {
  const parsed = nodeUrlSchema.safeParse(url)
  if (!parsed.success) {
    throw new ForaError('invalid', 'invalid_chain', `${quoted(url)} will not do: ${parsed.error.issues[0]?.message}.`)
  }
  const node = new ChainNode(parsed.data, limits.nodeMs.value)
  const { chainId: id } = await node.status()
  const [addressPrefix, gasPrice] = await Promise.all([askAddressPrefix(node), askGasPrice(node)])
  const config = chainConfigSchema.safeParse({ id, nodes: [parsed.data], addressPrefix, gasPrice })
  if (!config.success) throw node.malformed('account of its chain', z.prettifyError(config.error))
  return config.data
}
