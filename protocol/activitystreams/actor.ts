import { ForaError, quoted } from '../errors.ts'
import { limits } from '../limits.ts'
import { isSameOrigin, normaliseId, originOf } from './ids.ts'
import { actorTypes, read } from './read.ts'
import { fileOf, idOf, idsOf, isNode, type Node, nodesOf, spelledIdOf, stringOf, textOf, valuesOf } from './values.ts'

/** With neither `pem` nor `multikey`, the key is in a document of its own. */
export interface ActorKey {
  readonly id: string
  readonly owner?: string
  readonly pem?: string
  readonly multikey?: string
}

/** An account on another server. */
export interface RemoteActor {
  readonly id: string
  readonly type: string
  readonly username?: string
  readonly name?: string
  /** The address of its picture. */
  readonly icon?: string
  readonly suspended?: boolean
  readonly inbox: string
  readonly sharedInbox?: string
  readonly alsoKnownAs: readonly string[]
  readonly keys: readonly ActorKey[]
  /** What its software says that it implements (FEP-844e). */
  readonly capabilities: readonly string[]
}

export const rfc9421 = 'https://datatracker.ietf.org/doc/html/rfc9421'

const longestName = 200

export function readActor(node: Node): RemoteActor {
  const { id, type } = read(node)
  const inbox = idOf(node.inbox)
  if (id === undefined || type === undefined || !actorTypes.includes(type) || originOf(inbox ?? '') === undefined) {
    throw new ForaError('refused', 'not_an_actor', `${quoted(id ?? 'The document')} is not an actor with an inbox.`)
  }
  return {
    id,
    type,
    username: stringOf(node.preferredUsername)?.slice(0, longestName),
    name: textOf(node, 'name')?.slice(0, longestName),
    icon: fileOf(node.icon),
    suspended: valuesOf(node.suspended).includes(true) || undefined,
    inbox: inbox as string,
    sharedInbox: idsOf(nodesOf(node.endpoints)[0]?.sharedInbox).find(originOf),
    alsoKnownAs: idsOf(node.alsoKnownAs),
    // FEP-fe34: an actor can vouch only for keys of its own, on its own server.
    keys: readKeys(node).filter((key) => isSameOrigin(key.id, id) && (key.owner ?? id) === id),
    capabilities: readCapabilities(node),
  }
}

/** The keys that an actor lists (`publicKey`, and `assertionMethod` of FEP-521a), or the one that a document is. */
export function readKeys(node: Node): ActorKey[] {
  const isKey = node.publicKeyPem !== undefined || node.publicKeyMultibase !== undefined
  const listed = isKey ? [node] : [...valuesOf(node.publicKey), ...valuesOf(node.assertionMethod)]
  return listed.slice(0, limits.actorKeys.value).flatMap((key) => {
    const id = spelledIdOf(key)
    if (id === undefined) return []
    const { owner, controller, publicKeyPem, publicKeyMultibase }: Node = isNode(key) ? key : {}
    return {
      id: normaliseId(id.startsWith('#') ? `${idOf(node)}${id}` : id),
      owner: idOf(owner) ?? idOf(controller),
      pem: stringOf(publicKeyPem),
      multikey: stringOf(publicKeyMultibase),
    }
  })
}

/** An Application's own list, or that of an actor's generator. An RFC has one name, however it was cited. */
export function readCapabilities(node: Node): string[] {
  const cited = [node, ...nodesOf(node.generator)].flatMap((holder) => idsOf(holder.implements))
  return [...new Set(cited.map((id) => rfcOf(id) ?? id))]
}

const citations: readonly RegExp[] = [
  /^urn:ietf:rfc:(\d+)$/i,
  /^(?:doi:|https?:\/\/(?:dx\.)?doi\.org\/)10\.17487\/rfc(\d+)$/i,
  /^https?:\/\/(?:datatracker\.ietf\.org|tools\.ietf\.org|(?:www\.)?rfc-editor\.org)\/[a-z/]*\/rfc(\d+)(?:\.\w+|\/)?$/,
]

function rfcOf(id: string): string | undefined {
  const number = citations.map((pattern) => pattern.exec(id)?.[1]).find(Boolean)
  return number === undefined ? undefined : `https://datatracker.ietf.org/doc/html/rfc${number}`
}
