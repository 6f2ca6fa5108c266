import type { Reading } from '../../../protocol/activitystreams/read.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { isPostdated } from '../../../protocol/objects/signed-object.ts'
import { scopeOf } from '../../posts/storage/store.ts'
import { seedOrigins } from '../actors/former-hosts.ts'
import { messageIn } from '../direct-messages/carrier.ts'
import { keepGuestMessage } from '../direct-messages/mailbox.ts'
import { guestOf } from '../guests/guest-post.ts'
import { type Arrival, heardBy, type InboxServices } from './handler.ts'
import type { Write } from './shared-commit.ts'

/** An encrypted message from a member of another community, which this host cannot read. */
export async function takeMessage(
  carrier: Reading,
  { sender, original }: Arrival,
  services: InboxServices,
): Promise<Write[]> {
  const { context, posts, locator, outgoing } = services
  const { communities, config, events, now, origin } = context
  const message = messageIn(carrier)
  if (!sender.alsoKnownAs.includes(message.author)) {
    throw new ForaError('forbidden', 'not_author', `${quoted(sender.id)} does not stand for the message's author.`)
  }
  if (isPostdated(message, now())) throw new ForaError('refused', 'future_date', 'The message is dated in the future.')
  const addressed = await Promise.all(
    communities.all().map(async (community) => {
      const { mentions = [] } = await locator.addresseesOf(community, carrier)
      const members = mentions.filter((did) => message.statement.to.includes(did))
      return members.length > 0 && community.did !== message.community ? [{ community, members }] : []
    }),
  )
  const heard = heardBy(addressed.flat(), sender.id)
  if (heard.length === 0) {
    throw new ForaError(
      'notFound',
      'unknown_recipient',
      'No member here is its recipient, or their community takes nothing from guests.',
    )
  }
  return heard.map(({ community, members }) => () => {
    if (!keepGuestMessage(scopeOf(posts.store, community), message, guestOf(sender), members, now())) return
    events.emit('posts', community.did)
    // The sender's proof lets the community's listed hosts take it from this one.
    const hosts = new Set([...seedOrigins(community), ...config.peers])
    const inboxes = [...hosts].filter((host) => host !== origin).map((host) => `${host}/inbox`)
    if (original !== undefined) outgoing.queue(community, original, { inboxes }, `message ${message.id}`)
  })
}
