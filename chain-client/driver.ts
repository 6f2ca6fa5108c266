import type { DIDResolutionResult, DIDResolver } from 'did-resolver'
import { parseContractDid } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import { parseDidUrl } from '../protocol/resolution/did-url.ts'
import { Mirrors } from '../protocol/resolution/mirrors.ts'
import { resolveFora } from '../protocol/resolution/resolver.ts'
import { classify, resolutionMetadata } from '../protocol/resolution/result.ts'
import { type Chains, connectChains } from './chains.ts'
import { type ChainConfig, chainConfigSchema } from './config/config.ts'
import { readLog } from './log/read-log.ts'
import { discoverChain } from './nodes/discover.ts'

export type ResolverOptions =
  | {
      /** Nodes of one chain, in order of preference. */
      readonly rpc: string | readonly string[]
      /** `<height>:<block hash>` or `first-use`. With it every result is proved; without, it is a node's word. */
      readonly checkpoint?: string
    }
  | { readonly chains: readonly ChainConfig[] }

/**
 * The `did:fora` driver for `did-resolver`. It keeps each log that it has read, and fetches only what is new.
 * Leave that library's own cache off: it ignores options, and so returns the wrong version.
 */
export function getResolver(options: ResolverOptions): { readonly fora: DIDResolver } {
  let connected: Promise<Chains> | undefined
  const logs = new Mirrors(async function* (did, from) {
    connected ??= configsOf(options).then((configs) => connectChains(configs))
    const chains = await connected.catch((error: unknown) => {
      connected = undefined
      throw error
    })
    const { chain, contract } = parseContractDid(did)
    yield* readLog(chains.get(chain), contract, from)
  })

  const resolve = async (didUrl: string, asked: Readonly<Record<string, unknown>>): Promise<DIDResolutionResult> => {
    const given = ['versionId', 'versionTime'].flatMap((name) =>
      asked[name] === undefined ? [] : [[name, `${asked[name]}`] as const],
    )
    const { did, version } = parseDidUrl(didUrl, given)
    await logs.refresh(did.split(':').slice(0, 4).join(':'))
    const resolved = await resolveFora(logs, did, version)
    return {
      didDocument: JSON.parse(resolved.text()),
      didDocumentMetadata: resolved.metadata,
      didResolutionMetadata: resolutionMetadata(resolved),
    }
  }
  return { fora: (_did, parsed, _resolver, asked) => resolve(parsed.didUrl, asked ?? {}).catch(failure) }
}

function failure(error: unknown): DIDResolutionResult {
  if (!(error instanceof ForaError)) throw error
  const didResolutionMetadata = { error: classify(error).name, code: error.code, message: error.message }
  return { didDocument: null, didDocumentMetadata: {}, didResolutionMetadata }
}

async function configsOf(options: ResolverOptions): Promise<ChainConfig[]> {
  if ('chains' in options) return options.chains.map((config) => chainConfigSchema.parse(config))
  const nodes = [options.rpc].flat()
  const found = await Promise.any(nodes.map((node) => discoverChain(node))).catch(({ errors }: AggregateError) => {
    throw errors[0] ?? new ForaError('invalid', 'invalid_chain', "rpc: name at least one node's address.")
  })
  return [chainConfigSchema.parse({ ...found, nodes, checkpoint: options.checkpoint })]
}
