import * as z from 'zod'
import { checkpointSchema } from '../chain-client/config/checkpoint.ts'
import { type ChainConfig, chainConfigSchema, nodeUrlSchema, withoutNodes } from '../chain-client/config/config.ts'
import { ChainNode } from '../chain-client/nodes/node.ts'
import { limits } from '../protocol/limits.ts'

/** The options that name nodes, for `getResolver` and `openCommunity` alike. */
export const nodeOptions = {
  rpc: z
    .preprocess((rpc) => [rpc].flat(), z.array(nodeUrlSchema).min(1, "name at least one node's address"))
    .optional(),
  checkpoint: checkpointSchema.optional(),
  chains: z.array(chainConfigSchema).optional(),
}

/** The library sends no transaction of its own, so it need not ask what a chain charges or how its addresses start. */
export function configForReading(id: string, nodes: string[], checkpoint: string | undefined): ChainConfig {
  return { ...withoutNodes(id, ''), nodes, checkpoint }
}

/** On the word of the first node to answer. */
export async function askChainId(urls: readonly string[]): Promise<string> {
  const nodes = urls.map((url) => new ChainNode(url, limits.nodeMs.value))
  try {
    return (await Promise.any(nodes.map((node) => node.status()))).chainId
  } catch (error) {
    throw (error as AggregateError).errors[0]
  } finally {
    for (const node of nodes) node.close()
  }
}
