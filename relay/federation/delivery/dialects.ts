// Servers disagree on how a group speaks, so most things are queued in several shapes. This says who gets which.
import { originOf } from '../../../protocol/activitystreams/ids.ts'
import { type Reading, read } from '../../../protocol/activitystreams/read.ts'
import { isWithin } from '../../urls.ts'
import { isStandIn } from '../activities/stand-in.ts'

export interface Shape {
  /**
   * `wrapped`: an activity inside the Group's Announce (FEP-1b12). `boost`: the Group's Announce of a post's id, or
   * its Undo. `thread`: an Add to or Remove from a thread. `forwarded`: a guest's activity, as it came. `stand-in`:
   * about the Service's note for a guest's thread. `direct`: any other.
   */
  readonly kind: 'wrapped' | 'boost' | 'thread' | 'forwarded' | 'stand-in' | 'direct'
  /** The server of the guest whose activity or post it spreads. */
  readonly guestServer?: string
  /** A direct activity that says nothing new to a reader of wrapped ones. */
  readonly isRepeat?: boolean
  /** A wrapped reply by a member to a post of this host's. */
  readonly isOwnReply?: boolean
}

export function shapeOf(activity: unknown, group: string): Shape {
  const outer = read(activity)
  const {
    type,
    actor,
    audience,
    objects: [object],
  } = outer
  const isOwn = (id: string | undefined): boolean => isWithin(group, id)
  const guestServer = (id: string | undefined): string | undefined => (isOwn(id) ? undefined : originOf(id ?? ''))
  if (!isOwn(actor)) return { kind: 'forwarded' }
  if (isOwn(object?.id) && isStandIn(object?.id ?? '')) return { kind: 'stand-in' }
  if (type === 'Add' || type === 'Remove') return { kind: 'thread' }
  if (type === 'Undo' && object?.type === 'Announce')
    return { kind: 'boost', guestServer: guestServer(object.objects[0]?.id) }
  if (type !== 'Announce') return { kind: 'direct', isRepeat: audience.includes(group) || isFirstPostOrMove(outer) }
  if (object?.isReference) return { kind: 'boost', guestServer: guestServer(object.id) }
  const isOwnReply = object?.type === 'Create' && isOwn(object.actor) && isOwn(object.objects[0]?.inReplyTo)
  return { kind: 'wrapped', guestServer: guestServer(object?.actor), isOwnReply }
}

function isFirstPostOrMove({ type, objects: [object] }: Reading): boolean {
  return type === 'Move' || (type === 'Create' && object?.type === 'Note' && object.inReplyTo === undefined)
}

type Dialect = (shape: Shape, server: string) => boolean

const mastodon: Dialect = ({ kind }) => kind === 'direct' || kind === 'boost' || kind === 'forwarded'

/** By the name in NodeInfo. */
const dialects: ReadonlyMap<string, Dialect> = new Map<string, Dialect>([
  ['mastodon', mastodon],
  ['hometown', mastodon],
  ['gotosocial', ({ kind }) => kind === 'direct' || kind === 'boost'],
  // It refuses its own users' activities when they come back.
  [
    'lemmy',
    ({ kind, guestServer, isRepeat }, server) =>
      kind === 'wrapped' ? guestServer !== server : kind === 'direct' && !isRepeat,
  ],
  // It never undoes a boost, and keeps the ancestors of each reply that it gets, so nothing of another server's
  // guests could be called back from it.
  [
    'snac',
    ({ kind, guestServer, isOwnReply = false }, server) =>
      kind === 'boost' ? (guestServer ?? server) === server : kind === 'direct' || kind === 'stand-in' || isOwnReply,
  ],
])

/** Software that is not known gets every shape, and ignores what it cannot use. */
export function canUse(software: string, shape: Shape, server: string): boolean {
  return dialects.get(software)?.(shape, server) ?? shape.kind !== 'stand-in'
}
