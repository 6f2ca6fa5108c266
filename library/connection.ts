import * as z from 'zod'
import { connectChains } from '../chain-client/chains.ts'
import { defaultMaxBlockAge } from '../chain-client/config/checkpoint.ts'
import type { ChainConfig } from '../chain-client/config/config.ts'
import { accessThroughChains, type ChainAccess } from '../member-client/chain-access.ts'
import { CommunityClient } from '../member-client/community.ts'
import { HostPool } from '../member-client/hosts.ts'
import { type Did, parseContractDid } from '../protocol/did.ts'
import { ForaError } from '../protocol/errors.ts'
import type { Block } from '../protocol/log.ts'
import type { FetchWeb } from '../protocol/resolution/did-web.ts'
import { formatDuration, instantOf } from '../protocol/time.ts'
import { abortable, type CallOptions, checked, checkedOptions, invalidArgument, withMethods } from './calls.ts'
import { configForReading, nodeOptions } from './nodes.ts'
import { type KeyValueStorage, memoryStorage, sentMessagesOn, trustStoreOn } from './storage.ts'

/** Name at least one of `rpc`, `chains` and `hosts`. Where there are nodes, only they are believed about the chain. */
export interface ConnectOptions extends CallOptions {
  /** Nodes of the community's chain, in order of preference. */
  readonly rpc?: string | readonly string[]
  /** `<height>:<block hash>` or `first-use`. With it, all that nodes or hosts say of the chain is proved. */
  readonly checkpoint?: string
  /** Instead of both: the settings of the community's chain, and of others that its members' DIDs are on. */
  readonly chains?: readonly ChainConfig[]
  /** Hosts to ask before the community's own seed hosts. */
  readonly hosts?: readonly string[]
  /** Keeps verified headers and unanswered messages between runs. By default, memory. */
  readonly storage?: KeyValueStorage
}

/**
 * What stands behind a `Community`.
 * @internal
 */
export interface Connection {
  readonly access: ChainAccess
  readonly client: CommunityClient
  readonly storage: KeyValueStorage
  readonly closed: AbortSignal
  /** Reads on to a block that the chain had no earlier than this call. */
  refresh(): Promise<void>
  /** Throws unless a contract's log was read up to a recent block. A stuck node, or a host, may hide what came since. */
  requireRecent(contract: Did, complete: Block | undefined): void
  /** Work that the caller's signal, or closing, cuts short. */
  call<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T>
  close(): void
}

const optionsShape = {
  ...nodeOptions,
  hosts: z.array(z.url({ protocol: /^https?$/, error: "expected a host's address" })).optional(),
  storage: withMethods<KeyValueStorage>('getItem', 'setItem').optional(),
}

/** @internal */
export async function connect(fetchWeb: FetchWeb, given: unknown, options: unknown): Promise<Connection> {
  const did = checked('did', z.string().trim(), given)
  const { chain } = parseContractDid(did)
  const {
    rpc,
    checkpoint,
    chains: configs,
    hosts = [],
    storage = memoryStorage(),
    signal,
  } = checkedOptions(optionsShape, options)
  if (rpc && configs) throw invalidArgument('options', 'give rpc or chains, not both')
  if (checkpoint && configs) throw invalidArgument('options.checkpoint', 'each of chains has its own')
  if (!rpc && !configs && hosts.length === 0) throw invalidArgument('options', 'name a node with rpc, or hosts')

  const chains = connectChains(
    (rpc ?? checkpoint) ? [configForReading(chain, rpc ?? [], checkpoint)] : (configs ?? []),
    {
      trustStore: trustStoreOn(storage),
    },
  )
  // Settings for other chains only would leave this one to the hosts' word, unnoticed.
  if (configs) chains.get(chain)
  const closing = new AbortController()
  const access = accessThroughChains({
    hosts: new HostPool(hosts, { signal: closing.signal }),
    chains,
    fetchWeb,
    sent: sentMessagesOn(storage, did),
  })
  const waits = new Set<(reason: unknown) => void>()
  const close = (): void => {
    closing.abort(new ForaError('unavailable', 'closed', 'The community has been closed. Open it again.'))
    for (const end of waits) end(closing.signal.reason)
    chains.close()
  }
  const call: Connection['call'] = (signal, work) =>
    abortable(signal, () => {
      closing.signal.throwIfAborted()
      return new Promise((resolve, reject) => {
        waits.add(reject)
        Promise.resolve()
          .then(work)
          .then(resolve, reject)
          .finally(() => waits.delete(reject))
      })
    })
  const requireRecent: Connection['requireRecent'] = (contract, complete) => {
    const config = chains.reaches(contract) ? chains.get(parseContractDid(contract).chain).config : undefined
    const age = instantOf(Date.now()) - (complete?.time ?? 0)
    if (age <= (config?.maxBlockAge ?? defaultMaxBlockAge)) return
    const message = `The last block that can be read is ${formatDuration(age, 2)} old, so the present is not known.`
    throw new ForaError('unavailable', 'stale_height', message)
  }
  try {
    const client = await call(signal, () => CommunityClient.open(access, did))
    return {
      access,
      client,
      storage,
      closed: closing.signal,
      refresh: shared(() => client.refresh()),
      requireRecent,
      call,
      close,
    }
  } catch (error) {
    close()
    throw error
  }
}

/** All who ask during one run share the next, so a burst of calls costs two reads and none gets an older answer. */
function shared(run: () => Promise<void>): () => Promise<void> {
  let last: Promise<unknown> = Promise.resolve()
  let next: Promise<void> | undefined
  return () => {
    if (next === undefined) {
      next = last.then(() => {
        next = undefined
        return run()
      })
      last = next.catch(() => {})
    }
    return next
  }
}

/**
 * By the `Community` that the caller holds, which shows none of this.
 * @internal
 */
export const connections: WeakMap<object, Connection> = new WeakMap()

/** @internal */
export function connectionOf(community: unknown): Connection {
  const connection = connections.get(Object(community))
  if (connection === undefined) throw invalidArgument('community', 'expected what openCommunity resolves to')
  return connection
}
