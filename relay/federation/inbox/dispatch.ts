import { ForaError, quoted } from '../../../protocol/errors.ts'
import { block, deleteAccount, follow, move, reject, unfollow, updateAccount } from './accounts.ts'
import { deletePost, removeFromThread, restorePost } from './deletions.ts'
import { unwrap } from './forwarded.ts'
import type { Handler } from './handler.ts'
import { takePost } from './posts.ts'
import { quoteRequest } from './quotes.ts'
import { dislike, like, report, undoReaction } from './reactions.ts'

/** An activity of any other type is accepted and ignored: its sender expects nothing of a community. */
export const dispatch: Handler = (arrival, services) => handlers.get(arrival.activity.type)?.(arrival, services) ?? []

const aboutSelf =
  (ifSo: Handler, otherwise: Handler): Handler =>
  (arrival, services) =>
    (arrival.activity.objects[0]?.id === arrival.sender.id ? ifSo : otherwise)(arrival, services)

const undo: Handler = async (arrival, services) => {
  const { activity, sender } = arrival
  const [undone] = activity.objects
  if (undone === undefined) return []
  // A moderator may undo another's.
  if (undone.type === 'Delete') return restorePost(undone, arrival, services)
  if (undone.type === 'Block') return []
  if ((undone.actor ?? sender.id) !== sender.id) {
    throw new ForaError('forbidden', 'not_author', `${quoted(sender.id)} cannot undo what another account did.`)
  }
  const { id, type } = undone
  return [
    ...(type === undefined || type === 'Follow' || type === 'Join' ? unfollow(undone, arrival, services) : []),
    ...(type === 'Follow' ? [] : await undoReaction(undone, arrival, services)),
    ...(id === undefined ? [] : [() => services.seen.add('withdrawn', sender.id, id)]),
  ]
}

const handlers: ReadonlyMap<string | undefined, Handler> = new Map<string, Handler>([
  ['Follow', follow],
  ['Join', follow],
  ['Leave', (arrival, services) => unfollow(arrival.activity, arrival, services)],
  ['Block', block],
  ['Reject', reject],
  ['QuoteRequest', quoteRequest],
  ['Move', move],
  ['Create', takePost],
  ['Update', aboutSelf(updateAccount, takePost)],
  ['Delete', aboutSelf(deleteAccount, deletePost)],
  ['Like', like],
  ['EmojiReact', like],
  ['Dislike', dislike],
  ['Flag', report],
  ['Announce', unwrap(dispatch)],
  ['Add', unwrap(dispatch)],
  ['Remove', removeFromThread],
  ['Undo', undo],
])
