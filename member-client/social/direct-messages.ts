import type { Did } from '../../protocol/did.ts'
import { openLetter, sealLetter } from '../../protocol/direct-messages/envelope.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { objectPageSchema, type Paged } from '../../protocol/objects/answers.ts'
import { type PageQuery, sizeOf } from '../../protocol/objects/cursor.ts'
import type { Facts } from '../../protocol/objects/facts.ts'
import type { ObjectId } from '../../protocol/objects/ids.ts'
import type { SignedObject } from '../../protocol/objects/signed-object.ts'
import type { StatementOf } from '../../protocol/objects/statements.ts'
import { faultOf, isOfKind } from '../../protocol/objects/visibility.ts'
import type { Identity } from '../identity.ts'
import { Checker } from './checker.ts'
import type { Participant } from './participant.ts'
import { mergePage } from './post-pages.ts'
import { nextDate, type Sent, say } from './publish.ts'
import { askSeveral, hostMisbehaviour } from './several-hosts.ts'
import { findMember } from './writing.ts'

export interface Message {
  readonly id: ObjectId
  readonly from: Did
  readonly to: readonly Did[]
  /** In milliseconds. */
  readonly time: number
  readonly text?: string
  /** Why there is no text. */
  readonly unreadable?: string
}

type Sealed = SignedObject<StatementOf<'message'>>

/** Encrypts to every device of the recipients, named by handle or DID, and of the sender. */
export async function sendMessage(
  participant: Participant,
  recipients: readonly string[],
  text: string,
): Promise<Sent> {
  const { community, identity } = participant
  // A device that was revoked a moment ago must get nothing.
  await community.refresh()
  const view = community.view()
  const to = [...new Set(recipients.map((name) => findMember(view, name)))]
  const devicesOf = async (did: Did): Promise<string[]> => {
    const { agreement } = await community.access.members.member(did)
    if (agreement.length > 0) return agreement
    throw new ForaError(
      'refused',
      'no_agreement_key',
      `${quoted(view.nameOf(did))} has no X25519 keyAgreement key to encrypt to.`,
    )
  }
  const devices = (await Promise.all([identity.did, ...to].map(devicesOf))).flat()
  const published = nextDate(participant)
  const letter = { author: identity.did, community: community.did, to, published, text }
  const envelope = await sealLetter(letter, identity.device, devices)
  return say(participant, { kind: 'message', to, envelope }, { published, intent: { to, text } })
}

/** Sent and received, newest first. */
export async function readMessages(
  { community, identity }: Participant,
  query: PageQuery = {},
): Promise<Paged<Message>> {
  const checker = new Checker(community)
  const call = { as: identity, query: { after: query.after, limit: sizeOf(query) } }
  const isOwn = (object: SignedObject): object is Sealed =>
    isOfKind(object, 'message') && [object.author, ...object.statement.to].includes(identity.did)
  const pages = await askSeveral(community, async (host) => {
    const { items, next } = await host.json('inbox', objectPageSchema, call)
    const objects = await checker.objects(host.origin, items.slice(0, call.query.limit))
    if (!objects.every(isOwn)) throw hostMisbehaviour(host.origin, "sent what is not this member's message")
    return { objects, next }
  })
  const { facts } = checker
  const counting = pages.flatMap(({ value }) => value.objects).filter((object) => faultOf(object, facts) === undefined)
  const distinct = new Map(counting.map((object) => [object.id, { id: object.id, time: object.published, object }]))
  const page = mergePage([...distinct.values()], pages, query, 'newest')
  return { ...page, items: await Promise.all(page.items.map(({ object }) => open(object, identity, facts))) }
}

async function open(message: Sealed, { agreement, formerAgreements = [] }: Identity, facts: Facts): Promise<Message> {
  const { id, author: from, published: time, statement } = message
  const header = { id, from, to: statement.to, time }
  try {
    const { text, key } = await openLetter(message, [agreement, ...formerAgreements])
    // It may be a revoked key: by signing the object again, the sender has vouched for what is inside.
    if (facts.standing(from).keys[key] !== undefined) return { ...header, text }
    return { ...header, unreadable: "Its content was signed with a key that is not the sender's." }
  } catch (error) {
    if (!(error instanceof ForaError)) throw error
    return { ...header, unreadable: error.message }
  }
}
