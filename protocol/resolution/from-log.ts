import { canonicalJson } from '../canonical.ts'
import { documentHead, documentPieces } from '../community/document.ts'
import type { CommunityRecords } from '../community/records.ts'
import { CommunityView } from '../community/view.ts'
import type { Did } from '../did.ts'
import { ForaError } from '../errors.ts'
import { memberDocument } from '../identity/document.ts'
import type { RegistryRecords } from '../identity/records.ts'
import type { Block, Completeness, Trust } from '../log.ts'
import { numberKey, type RecordHistory, type Records } from '../records.ts'
import { isOnSoloChain, soloChainNotice } from '../solo-chain.ts'
import { formatInstant } from '../time.ts'
import type { Version } from './did-url.ts'

export interface DocumentMetadata {
  readonly created?: string
  readonly updated?: string
  /** The height of the last change. */
  readonly versionId?: string
  readonly nextVersionId?: string
  readonly nextUpdate?: string
  readonly deactivated?: true
}

export interface Resolved {
  /** The document's canonical JSON. */
  text(): string
  /** The same, in pieces that are each quick to make. */
  pieces(): Iterable<string>
  /** The part of the document that holds its nodes with ids. */
  outline(): Readonly<Record<string, unknown>>
  readonly metadata: DocumentMetadata
  /** For a `did:fora`: what the result rests on, and the block up to which the log was read. */
  readonly basis?: {
    readonly trust: Trust
    readonly blockHeight: number
    readonly blockTime: string
    /** Only on a solo chain, with what that means in words. */
    readonly keptBy?: 'one-operator'
    readonly notice?: string
  }
}

export interface CompleteLog<R> extends RecordHistory<R> {
  readonly complete: Completeness | undefined
}

type Content = Pick<Resolved, 'text' | 'pieces' | 'outline'>
type Found = Omit<Resolved, keyof Content>
type Versions = Pick<RegistryRecords, 'version' | 'versionByTime'>

export function resolveCommunity(did: Did, log: CompleteLog<CommunityRecords>, version: Version): Resolved {
  const { height, ...found } = locate(did, log, '', version)
  const view = new CommunityView(did, log.at(height))
  const pieces = (): Iterable<string> => documentPieces(view)
  const content = { pieces, text: () => [...pieces()].join(''), outline: () => documentHead(view) }
  return resolved(found, view.summary.dissolved !== undefined, content)
}

export function resolveMember(did: Did, id: string, log: CompleteLog<RegistryRecords>, version: Version): Resolved {
  const { height, ...found } = locate(did, log, `${id}/`, version)
  const document = log.at(height).get('identity', id)?.document
  return resolved(found, document === undefined, contentOf(memberDocument(did, document)))
}

export function contentOf(document: object): Content {
  const text = (): string => canonicalJson(document)
  return { text, pieces: () => [text()], outline: () => ({ ...document }) }
}

export function unknownDid(did: Did): ForaError {
  return new ForaError('notFound', 'unknown_did', `${did} is not in its registry.`)
}

/** A version is answered only once no later block can change it. */
function requirePast({ height, time }: Version, complete: Block): void {
  if (height !== undefined && height > complete.height) {
    const message = `Height ${height} is in the future: the chain has reached ${complete.height}.`
    throw new ForaError('notFound', 'future_height', message)
  }
  if (time !== undefined && time >= complete.time) {
    const message = `${formatInstant(time)} is in the future: the chain has reached ${formatInstant(complete.time)}.`
    throw new ForaError('notFound', 'future_time', message)
  }
}

function resolved(found: Found, isDeactivated: boolean, content: Content): Resolved {
  return { ...found, metadata: { ...found.metadata, ...(isDeactivated && { deactivated: true }) }, ...content }
}

function locate(
  did: Did,
  log: CompleteLog<Versions>,
  prefix: string,
  version: Version,
): Found & { readonly height: number } {
  const { complete } = log
  if (complete === undefined) throw new ForaError('unavailable', 'catching_up', `The log of ${did} is not read yet.`)
  const records: Records<Versions> = log.at(complete.height)
  const [first] = records.list('version', { prefix, limit: 1 })
  if (first === undefined) throw unknownDid(did)
  requirePast(version, complete)
  const lastUpTo = (kind: keyof Versions, bound: number): Block | undefined =>
    bound < 0
      ? undefined
      : records.list(kind, { prefix, after: prefix + numberKey(bound + 1), reverse: true, limit: 1 })[0]
  const { height = complete.height, time } = version
  const current = time === undefined ? lastUpTo('version', height) : lastUpTo('versionByTime', time)
  if (current === undefined) {
    const message = `${did} did not exist yet: it was created at height ${first.height}, ${formatInstant(first.time)}.`
    throw new ForaError('notFound', 'before_founding', message)
  }
  const [next] = records.list('version', { prefix, after: prefix + numberKey(current.height), limit: 1 })
  const metadata: DocumentMetadata = {
    created: formatInstant(first.time),
    updated: formatInstant(current.time),
    versionId: `${current.height}`,
    ...(next && { nextVersionId: `${next.height}`, nextUpdate: formatInstant(next.time) }),
  }
  return {
    height: current.height,
    metadata,
    basis: {
      trust: complete.trust,
      blockHeight: complete.height,
      blockTime: formatInstant(complete.time),
      ...(isOnSoloChain(did) && { keptBy: 'one-operator', notice: soloChainNotice }),
    },
  }
}
