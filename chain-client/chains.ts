import { type Did, parseContractDid } from '../protocol/did.ts'
import { ForaError, quoted } from '../protocol/errors.ts'
import { type Chain, type ChainOptions, connectChain } from './chain.ts'
import { type ChainConfig, withoutNodes } from './config/config.ts'

/** The configured chains, by the id that DIDs have. */
export interface Chains {
  readonly all: readonly Chain[]
  get(id: string): Chain
  /** Whether a contract's DID is on one of them. */
  reaches(contract: Did): boolean
  close(): void
}

export interface ChainsOptions extends ChainOptions {
  /** For a chain that is not configured: hosts then give its logs, which are proved from this block. */
  readonly checkpoint?: string
}

export function connectChains(configs: readonly ChainConfig[], options: ChainsOptions = {}): Chains {
  const { checkpoint } = options
  const chains = new Map<string, Chain>()
  for (const config of configs) {
    if (chains.has(config.id)) {
      const message = `The chain ${config.id} is configured twice. List all its nodes under one entry.`
      throw new ForaError('invalid', 'invalid_chain', message)
    }
    chains.set(config.id, connectChain(config, options))
  }
  return {
    all: [...chains.values()],
    get(id) {
      if (checkpoint !== undefined && !chains.has(id))
        chains.set(id, connectChain(withoutNodes(id, checkpoint), options))
      const chain = chains.get(id)
      if (chain !== undefined) return chain
      const known = chains.size === 0 ? '' : ` (only for ${[...chains.keys()].join(', ')})`
      const message = `No node is configured for the chain ${quoted(id)}${known}. Name one, for instance with --rpc.`
      throw new ForaError('unsupported', 'unknown_chain', message)
    },
    reaches: (contract) => checkpoint !== undefined || chains.has(parseContractDid(contract).chain),
    close() {
      for (const chain of chains.values()) chain.close()
    },
  }
}
