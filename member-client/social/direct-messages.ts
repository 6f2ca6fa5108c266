import type { Did } from '../../protocol/did.ts'
import { type Mailbox, mailboxSchema } from '../../protocol/direct-messages/answers.ts'
import { openLetter, sealLetter } from '../../protocol/direct-messages/envelope.ts'
import type { Handover } from '../../protocol/direct-messages/handover.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { MemberState } from '../../protocol/identity/member-state.ts'
import type { Paged } from '../../protocol/objects/answers.ts'
import { type PageQuery, sizeOf } from '../../protocol/objects/cursor.ts'
import type { SigningKeys } from '../../protocol/objects/facts.ts'
import type { ObjectId } from '../../protocol/objects/ids.ts'
import { isPostdated, type SignedObject, verifyObject } from '../../protocol/objects/signed-object.ts'
import type { StatementOf } from '../../protocol/objects/statements.ts'
import { faultOf, isOfKind } from '../../protocol/objects/visibility.ts'
import { Checker } from './checker.ts'
import { findCorrespondent, readableKeys } from './correspondents.ts'
import type { Call, HostCalls } from './host-calls.ts'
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
  /** By DID, the addresses of those in other communities, on a host's word. */
  readonly addresses?: Readonly<Record<Did, string>>
}

type Sealed = SignedObject<StatementOf<'message'>>

/** Encrypts to every device of the recipients, named by handle, address or DID, and of the sender. */
export async function sendMessage(
  participant: Participant,
  recipients: readonly string[],
  text: string,
): Promise<Sent> {
  const { community, identity } = participant
  // A device that was revoked a moment ago must get nothing.
  await community.refresh()
  const view = community.view()
  const devicesOf = async (did: Did, name: string, keys?: MemberState): Promise<string[]> => {
    const { agreement } = keys ?? (await community.access.members.member(did))
    if (agreement.length > 0) return agreement
    throw new ForaError('refused', 'no_agreement_key', `${quoted(name)} has no X25519 keyAgreement key to encrypt to.`)
  }
  const find = async (name: string): Promise<{ did: Did; devices: string[] }> => {
    const isOutside = /^https?:|.@/.test(name) || (name.startsWith('did:') && view.member(name) === undefined)
    const { did, keys } = isOutside ? await findCorrespondent(participant, name) : { did: findMember(view, name) }
    return { did, devices: await devicesOf(did, isOutside ? name : view.nameOf(did), keys) }
  }
  const found = await Promise.all(recipients.map((name) => find(name.trim())))
  const to = [...new Set(found.map(({ did }) => did))]
  const devices = [
    await devicesOf(identity.did, view.nameOf(identity.did)),
    ...found.map((each) => each.devices),
  ].flat()
  const published = nextDate(participant)
  const letter = { author: identity.did, community: community.did, to, published, text }
  const envelope = await sealLetter(letter, identity.device, devices)
  return say(participant, { kind: 'message', to, envelope }, { published, intent: { to, text } })
}

/** Sent and received, newest first. A handover opens those from before this device was linked. */
export async function readMessages(
  participant: Participant,
  query: PageQuery = {},
  handover?: Handover,
): Promise<Paged<Message>> {
  const page = await readSealed(participant, query)
  const opened = page.items.map(({ keys, ...entry }) => open(participant, entry, keys, handover?.envelopes[entry.id]))
  return { ...page, items: await Promise.all(opened) }
}

/** Checked, and not yet decrypted. Each comes with its sender's keys, if they are a member here. */
export async function readSealed(
  participant: Participant,
  query: PageQuery,
): Promise<Paged<Entry & { readonly keys?: SigningKeys }>> {
  const { community, identity } = participant
  const checker = new Checker(community)
  const call = { as: identity, query: { after: query.after, limit: sizeOf(query) } }
  const isOwn = (object: SignedObject): object is Sealed =>
    isOfKind(object, 'message') && [object.author, ...object.statement.to].includes(identity.did)
  const pages = await askSeveral(community, async (host) => {
    const { items, next, senders = {}, recipients = {} } = await mailboxOf(host, call)
    const values = items.slice(0, call.query.limit)
    const isInside = (value: unknown): boolean => Object(value).audience === community.did
    const inside = await checker.objects(host.origin, values.filter(isInside))
    const outside = values.filter((value) => !isInside(value)).map((value) => fromOutside(host.origin, value, senders))
    const objects = [...inside, ...outside]
    if (!objects.every(isOwn)) throw hostMisbehaviour(host.origin, "sent what is not this member's message")
    return {
      next,
      entries: objects.map((object) =>
        entryOf(object, isInside(object.activity) ? undefined : senders[object.id], recipients),
      ),
    }
  })
  const { facts } = checker
  const isGuests = ({ object }: Entry): boolean => object.community !== community.did
  const counting = pages
    .flatMap(({ value }) => value.entries)
    .filter((entry) => isGuests(entry) || faultOf(entry.object, facts) === undefined)
  // A host that did not send a message on does not know where it went.
  const distinct = new Map(
    counting.sort((a, b) => Number(!!a.addresses) - Number(!!b.addresses)).map((entry) => [entry.id, entry]),
  )
  const page = mergePage([...distinct.values()], pages, query, 'newest')
  const keysOf = (entry: Entry): SigningKeys | undefined =>
    isGuests(entry) ? undefined : facts.standing(entry.object.author).keys
  return { ...page, items: page.items.map((entry) => ({ ...entry, keys: keysOf(entry) })) }
}

interface Entry extends Pick<Message, 'id' | 'time' | 'addresses'> {
  readonly object: Sealed
}

function entryOf(object: Sealed, sender: string | undefined, recipients: Readonly<Record<Did, string>>): Entry {
  const known = [[object.author, sender], ...object.statement.to.map((did) => [did, recipients[did]])].filter(
    ([, address]) => address,
  )
  return {
    id: object.id,
    time: object.published,
    object,
    ...(known.length > 0 && { addresses: Object.fromEntries(known) }),
  }
}

/** A host of the first release has only the messages within its community. */
function mailboxOf(host: HostCalls, call: Call): Promise<Mailbox> {
  return host.json('mailbox', mailboxSchema, call).catch((error) => {
    if (!(error instanceof ForaError && error.kind === 'notFound')) throw error
    return host.json('inbox', mailboxSchema, call)
  })
}

function fromOutside(host: string, value: unknown, senders: Readonly<Record<string, string>>): SignedObject {
  try {
    const object = verifyObject(value)
    if (senders[object.id] !== undefined && !isPostdated(object, Date.now())) return object
  } catch (error) {
    if (!(error instanceof ForaError)) throw error
  }
  throw hostMisbehaviour(host, "sent a forged object, or another community's")
}

/** `keys` are those of a member here. A guest's are looked up; if nobody here can, their address is all there is. */
async function open(
  participant: Participant,
  { object, ...entry }: Entry,
  keys: SigningKeys | undefined,
  envelope: string = object.statement.envelope,
): Promise<Message> {
  const { agreement, formerAgreements = [] } = participant.identity
  const header = { ...entry, from: object.author, to: object.statement.to }
  try {
    const { text, key } = await openLetter({ ...object, statement: { ...object.statement, envelope } }, [
      agreement,
      ...formerAgreements,
    ])
    const signing = keys ?? (await guestKeys(participant, object))
    // It may be a revoked key: by signing the object again, the sender has vouched for what is inside.
    if (
      signing === undefined ||
      (signing[key] !== undefined && (signing[object.key] ?? 'compromised') !== 'compromised')
    )
      return { ...header, text }
    return { ...header, unreadable: "Its content was signed with a key that is not the sender's." }
  } catch (error) {
    if (!(error instanceof ForaError)) throw error
    return { ...header, unreadable: error.message }
  }
}

async function guestKeys(participant: Participant, { author }: Sealed): Promise<SigningKeys | undefined> {
  // Fetching a stranger's did:web would tell them when their message is read, and from where.
  const state = author.startsWith('did:web:') ? undefined : await readableKeys(participant, author)
  // Nobody may pass for a member here on a server's word.
  return state?.signing ?? (participant.community.view().member(author) && {})
}
