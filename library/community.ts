import { ForaError, messageOf } from '../protocol/errors.ts'
import { limits } from '../protocol/limits.ts'
import { readBounded } from '../protocol/read-bounded.ts'
import type { FetchWeb } from '../protocol/resolution/did-web.ts'
import type { CallOptions } from './calls.ts'
import { type ConnectOptions, connect, connections } from './connection.ts'
import { type Decision, type DecisionOptions, readDecisions } from './decisions.ts'
import {
  listPosts,
  listReplies,
  type Page,
  type PageOptions,
  type Post,
  type Replies,
  readPost,
  verifyPost,
} from './posts.ts'
import { createRequestVerifier } from './requests.ts'
import { type Member, type Snapshot, type SnapshotOptions, takeSnapshot } from './snapshot.ts'

/** It holds the community's log in memory. Each call about the present first reads what is new. */
export interface Community {
  readonly did: string
  snapshot(options?: SnapshotOptions): Promise<Snapshot>
  /** Each decision once, oldest first. While following, it waits out outages. */
  decisions(options?: DecisionOptions): AsyncGenerator<Decision, void>
  /** The first posts of threads, newest first. */
  posts(options?: PageOptions): Promise<Page<Post>>
  /** By its id, or its address on any host. */
  post(id: string, options?: CallOptions): Promise<Post>
  /** The replies in the thread that a post is in, or under `proposal-12`. */
  replies(id: string, options?: CallOptions): Promise<Replies>
  /** Checks a member's signed post, from any source. It asks no host, so it knows of no later edit or deletion. */
  verifyPost(signed: unknown, options?: CallOptions): Promise<Post>
  /** The member who made a request with `signRequest`. Anyone else is refused, and so is a request sent twice. */
  verifyRequest(request: Request, options?: CallOptions & { readonly maxBodyBytes?: number }): Promise<Member>
  /** Ends the calls under way, with the code `closed`. */
  close(): void
}

/** Resolves once the community's log has been read to the present. */
export function openCommunity(did: string, options: ConnectOptions): Promise<Community> {
  return openCommunityWith(fetchWebInBrowser, did, options)
}

/** @internal */
export async function openCommunityWith(fetchWeb: FetchWeb, did: string, options: ConnectOptions): Promise<Community> {
  const connection = await connect(fetchWeb, did, options)
  const community: Community = {
    did: connection.client.did,
    snapshot: (options) => takeSnapshot(connection, options),
    decisions: (options) => readDecisions(connection, options),
    posts: (options) => listPosts(connection, options),
    post: (id, options) => readPost(connection, id, options),
    replies: (id, options) => listReplies(connection, id, options),
    verifyPost: (signed, options) => verifyPost(connection, signed, options),
    verifyRequest: createRequestVerifier(connection),
    close: connection.close,
  }
  connections.set(community, connection)
  return community
}

const fetchWebInBrowser: FetchWeb = async (host, path) => {
  try {
    // The domain itself has to vouch for its DID.
    const init = { redirect: 'error', credentials: 'omit', signal: AbortSignal.timeout(limits.webDidMs.value) } as const
    const response = await fetch(`https://${host}${path}`, init)
    const body = await readBounded(response.body, limits.webDidBytes.value)
    if (body === undefined) throw new RangeError('its answer is too long')
    return { status: response.status, body }
  } catch (cause) {
    throw new ForaError('unavailable', 'unreachable', `Cannot read ${host}${path}: ${messageOf(cause)}.`, { cause })
  }
}
