import { publicAddress } from './ids.ts'
import { idOf, idsOf, isNode, type Node, nodesOf, typesOf, valuesOf } from './values.ts'

export const actorTypes: readonly string[] = ['Application', 'Group', 'Organization', 'Person', 'Service']

export const postTypes: readonly string[] = 'Note Page Article Question Event Video Audio Image Document'.split(' ')

export const activityTypes: readonly string[] = `Accept Add Announce Arrive Block Create Delete Dislike Flag Follow
  Ignore Invite Join Leave Like Listen Move Offer Read Reject Remove TentativeAccept TentativeReject Travel Undo
  Update View`.split(/\s+/)

const collectionTypes: readonly string[] = ['Collection', 'OrderedCollection']

const knownTypes: ReadonlySet<string> = new Set([...actorTypes, ...postTypes, ...activityTypes, ...collectionTypes])

/** An activity or object, the same whichever way it was written. Every id is in normal form. */
export interface Reading {
  /** What was read; empty for a bare id. */
  readonly node: Node
  /** A bare id, a link, or a node with no more than an id and a type. */
  readonly isReference: boolean
  readonly id: string | undefined
  /** Of several, the first that Fora knows. */
  readonly type: string | undefined
  /** Who did it or wrote it. */
  readonly actor: string | undefined
  readonly objects: readonly Reading[]
  readonly target: string | undefined
  /** The groups that it was posted in (FEP-1b12). */
  readonly audience: readonly string[]
  /** Everyone addressed, the audience among them. */
  readonly recipients: readonly string[]
  readonly inReplyTo: string | undefined
  /** The thread's id, which need not be fetchable. */
  readonly thread: string | undefined
  /** The thread's first post, where that is stated (FEP-76ea). */
  readonly root: string | undefined
}

/** Reads one value: a node, a link or a bare id. An activity that names no audience or thread has its object's. */
export function read(value: unknown): Reading {
  const node = isNode(value) ? value : {}
  const types = typesOf(node)
  const objects = valuesOf(node.object).map(read)
  const [object] = objects
  const audience = idsOf(node.audience).filter((id) => id !== publicAddress)
  return {
    node,
    isReference: 'href' in node || Object.keys(node).every((key) => key === 'id' || key === 'type'),
    id: idOf(value),
    type: types.find((type) => knownTypes.has(type)) ?? types[0],
    actor: idOf(node.actor) ?? authorOf(node),
    objects,
    target: idOf(node.target),
    audience: audience.length > 0 ? audience : (object?.audience ?? []),
    recipients: [...new Set([node.to, node.cc, node.bto, node.bcc, node.audience].flatMap(idsOf))],
    inReplyTo: idOf(node.inReplyTo),
    thread: threadOf(node, types) ?? object?.thread,
    root: idOf(node.root) ?? idOf(nodesOf(node.thread)[0]?.root) ?? object?.root,
  }
}

export function isPublic(reading: Reading): boolean {
  return reading.recipients.includes(publicAddress)
}

/** PeerTube lists the channel beside the author. */
function authorOf(node: Node): string | undefined {
  const authors = valuesOf(node.attributedTo)
  return idOf(authors.filter((author) => !isNode(author) || !typesOf(author).includes('Group'))) ?? idOf(authors)
}

/** In order: FEP-76ea, FEP-7888, FEP-171b, the typed and owned target of FEP-400e, and the OStatus term of Mastodon. */
function threadOf(node: Node, types: readonly string[]): string | undefined {
  const stated = idOf(node.thread) ?? idOf(node.context) ?? idOf(node.contextHistory)
  const mayTarget = types.some((type) => type === 'Add' || type === 'Remove' || postTypes.includes(type))
  const collections = (mayTarget ? nodesOf(node.target) : []).filter(
    (target) => 'attributedTo' in target && typesOf(target).some((type) => collectionTypes.includes(type)),
  )
  return stated ?? idOf(collections) ?? idOf(node.conversation)
}
