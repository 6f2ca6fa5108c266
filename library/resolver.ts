import type { DIDResolutionResult, DIDResolver } from 'did-resolver'
import * as z from 'zod'
import { type Chains, connectChains } from '../chain-client/chains.ts'
import type { ChainConfig } from '../chain-client/config/config.ts'
import { readLog } from '../chain-client/log/read-log.ts'
import { parseContractDid } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import { parseDidUrl } from '../protocol/resolution/did-url.ts'
import { Mirrors } from '../protocol/resolution/mirrors.ts'
import { resolveFora } from '../protocol/resolution/resolver.ts'
import { classify, documentType } from '../protocol/resolution/result.ts'
import { askChainId, configForReading, nodeOptions } from './nodes.ts'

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
      // DID Core 1.0, 7.1.2: `contentType` belongs to a representation, which `accept` asks for. Without one it is no
      // part of the metadata's keys or JSON, but a program that reads it by name still finds it.
      didResolutionMetadata: Object.defineProperty({ ...resolved.basis }, 'contentType', {
        value: documentType,
        enumerable: asked.accept !== undefined,
        writable: true,
        configurable: true,
      }),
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
  const { data, error } = z.object(nodeOptions).safeParse(options)
  if (data?.chains !== undefined) return data.chains
  if (data?.rpc !== undefined) return [configForReading(await askChainId(data.rpc), data.rpc, data.checkpoint)]
  const reason = error === undefined ? 'name a node with rpc, or give chains' : z.prettifyError(error)
  throw new ForaError('invalid', 'invalid_chain', `The resolver's options will not do: ${reason}`)
}
