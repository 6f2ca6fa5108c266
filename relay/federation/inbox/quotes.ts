// FEP-044f: Mastodon shows a quote only with a stamp from the quoted post's author.
import { isSameOrigin } from '../../../protocol/activitystreams/ids.ts'
import { spelledIdOf, stringOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { parsePostUrl } from '../../urls.ts'
import type { Community } from '../../watcher/communities.ts'
import { newActivityId } from '../activities/ids.ts'
import { isBlocked, refusalOf } from '../peers/blocks.ts'
import { withContext } from '../serving/json-ld.ts'
import type { Handler, InboxServices } from './handler.ts'

/** Everything here is public, so anyone whom the community hears may quote what it shows. */
export const quoteRequest: Handler = ({ activity, sender }, services) => {
  const { context, outgoing } = services
  const [url = '', quoting = ''] = [activity.objects[0]?.id, spelledIdOf(activity.node.instrument)]
  if (!isSameOrigin(quoting, sender.id)) {
    throw new ForaError(
      'forbidden',
      'wrong_origin',
      "A QuoteRequest's instrument must be a post on its actor's server.",
    )
  }
  const group = parsePostUrl(url)?.group
  const community = context.communities.all().find(({ urls }) => urls.group === group)
  const quotedPost = community && authorAt(community, url, services)
  if (community === undefined || quotedPost === undefined) {
    throw new ForaError('notFound', 'unknown_post', `This host has no post ${quoted(url)} to quote.`)
  }
  const refusal = refusalOf(community, sender.id)
  if (isBlocked(community, sender.id)) throw refusal
  const { author, isShown } = quotedPost
  const object = {
    id: stringOf(activity.node.id),
    type: 'QuoteRequest',
    actor: sender.id,
    object: url,
    instrument: quoting,
  }
  const answer = { id: newActivityId(community), actor: author, to: [sender.id], object }
  const subject = `quotes ${url}`
  const send = (rest: { type: string; result?: string }): void =>
    outgoing.queue(community, withContext({ ...answer, ...rest }), { actors: [sender.id] }, subject)
  if (refusal !== undefined || !isShown) return [() => send({ type: 'Reject' })]
  const stamp = {
    id: newActivityId(community),
    type: 'QuoteAuthorization',
    attributedTo: author,
    interactingObject: quoting,
    interactionTarget: url,
  }
  return [
    () => {
      outgoing.serve(stamp, subject)
      send({ type: 'Accept', result: stamp.id })
    },
  ]
}

function authorAt(
  community: Community,
  url: string,
  { posts }: InboxServices,
): { author: string; isShown: boolean } | undefined {
  const { id = '', isProposal } = parsePostUrl(url) ?? {}
  if (isProposal) return posts.read.has(community, id) ? { author: community.urls.service, isShown: true } : undefined
  const author = posts.read.authorOf(community, id)
  if (author === undefined || author.guest) return undefined
  return { author: community.urls.member(author.handle), isShown: posts.read.find(community, id)?.status === 'shown' }
}
