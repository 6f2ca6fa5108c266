import type { RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { inPlainTerms } from '../../../protocol/activitystreams/expansion.ts'
import { isSameOrigin, originOf } from '../../../protocol/activitystreams/ids.ts'
import { parseDocument } from '../../../protocol/activitystreams/parse.ts'
import { type Reading, read } from '../../../protocol/activitystreams/read.ts'
import type { Node } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { instantOf, minute } from '../../../protocol/time.ts'
import { Sql } from '../../database/statements.ts'
import { createRateLimit } from '../../http/rate-limit.ts'
import { isBlocked, refusalOf } from '../peers/blocks.ts'
import { readClaim } from '../signatures/schemes.ts'
import { type Claim, digestOf, type IncomingRequest } from '../signatures/signature.ts'
import { proverOf, signerOf } from './authenticate.ts'
import { dispatch } from './dispatch.ts'
import { isAboutPost, takeForwarded } from './forwarded.ts'
import type { Handler, InboxServices } from './handler.ts'
import { explainRefusal } from './posts.ts'
import { createSharedCommit, type Write } from './shared-commit.ts'

export type Outcome = 'taken' | 'ignored' | 'duplicate'

/** `caller` is the network address. Resolves once the activity's effect is on disk, and throws why it is refused. */
export type Receive = (request: IncomingRequest, caller: string) => Promise<Outcome>

export function createReceive(services: InboxServices): Receive {
  const { context, peers, seen } = services
  const { communities, now } = context
  const commit = createSharedCommit(new Sql(context.db))
  const perStranger = createRateLimit(limits.strangerActivities, minute, now)
  const perActor = createRateLimit(limits.guestActivities, minute, now)
  const perServer = createRateLimit(limits.serverActivities, minute, now)

  /** A server that every community blocks is not even asked for its key. */
  function admitStranger(keyId: string, caller: string): void {
    perStranger(caller)
    const [first, ...others] = communities.all()
    if (first && [first, ...others].every((community) => isBlocked(community, keyId))) throw refusalOf(first, keyId)
  }

  /** The HTTP signature is the actor's, or else the activity carries the actor's proof, or else it is only hearsay. */
  async function authenticate(original: Node, claim: Claim | undefined): Promise<[Reading, RemoteActor, Handler]> {
    const signer = claim && (await signerOf(claim, peers))
    const prover = async (actor = ''): Promise<RemoteActor | undefined> => proverOf(original, actor, peers)
    // Expansion is costly, so it waits until someone has answered for the request.
    const known = signer ?? (await prover(read(original).actor))
    if (known === undefined) {
      const message = 'Sign the request (draft-cavage or RFC 9421), or give the activity a valid proof (FEP-8b32).'
      throw new ForaError('unauthenticated', 'unsigned', message)
    }
    perServer(originOf(known.id) ?? '')
    const activity = read(await inPlainTerms(original))
    if (activity.type === undefined || activity.actor === undefined) {
      throw new ForaError('invalid', 'not_an_activity', 'An activity needs a type and an actor.')
    }
    const sender = activity.actor === known.id ? known : await prover(activity.actor)
    if (sender === undefined && isAboutPost(activity) && !isSameOrigin(activity.actor, known.id))
      return [activity, known, takeForwarded]
    if (sender === undefined) {
      const message = `The request is signed by ${quoted(known.id)}, but the activity is by ${quoted(activity.actor)} and has no valid proof.`
      throw new ForaError('forbidden', 'wrong_signer', message)
    }
    if (originOf(activity.id ?? '') !== undefined && !isSameOrigin(activity.id ?? '', sender.id)) {
      throw new ForaError(
        'forbidden',
        'wrong_origin',
        `The activity's id must be on the server of ${quoted(sender.id)}.`,
      )
    }
    return [activity, sender, dispatch]
  }

  async function act(writes: readonly Write[], sender: RemoteActor, digest: string): Promise<Outcome> {
    if (writes.length === 0) {
      // It may be meant for a community that the host has not read yet, and then the sender must try again.
      communities.requireAllRead()
      return 'ignored'
    }
    await commit(() => {
      if (seen.add('done', sender.id, digest)) for (const write of writes) write()
    })
    return 'taken'
  }

  return async (request, caller) => {
    const original = parseDocument(request.body)
    const claim = readClaim(request, instantOf(now()))
    if (claim === undefined || !peers.knowsKey(claim.keyId)) {
      const { type, actor = '', objects } = read(original)
      // Mastodon tells every server it knows of each deleted account, whose key can no longer be fetched.
      if (claim && type === 'Delete' && objects[0]?.id === actor && peers.peek(actor) === undefined) return 'ignored'
      admitStranger(claim?.keyId ?? actor, caller)
    }
    const [activity, sender, handle] = await authenticate(original, claim)
    const digest = digestOf(request.body)
    if (seen.has('done', sender.id, digest)) return 'duplicate'
    // A busy group passes on all that its members do, so only its server's limit applies.
    if (sender.type !== 'Group') perActor(sender.id)

    const arrival = { activity, sender, original }
    try {
      return await act(await handle(arrival, services), sender, digest)
    } catch (error) {
      await explainRefusal(arrival, error, services)
      throw error
    }
  }
}
