// A post is named as `findPost` takes it.

import { normaliseHandle } from '../../protocol/community/input.ts'
import { isUpgraded } from '../../protocol/community/upgrade.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { stripMetadata } from '../../protocol/image-metadata/strip.ts'
import { limits } from '../../protocol/limits.ts'
import { accountSchema } from '../../protocol/objects/answers.ts'
import { isGuestPostId } from '../../protocol/objects/ids.ts'
import { identifyDocument, identifyImage } from '../../protocol/objects/images.ts'
import type { Content, Mark } from '../../protocol/objects/statements.ts'
import { readStandings } from './object-lists.ts'
import type { Participant } from './participant.ts'
import { nextDate, type Sent, say } from './publish.ts'
import { findPost, findPostId } from './reading.ts'
import { sealReport } from './sealed-reports.ts'
import { askOne } from './several-hosts.ts'

export interface Upload {
  readonly bytes: Uint8Array
  readonly alt: string
}

export interface DocumentUpload {
  /** A PDF. */
  readonly bytes: Uint8Array
  readonly name: string
}

export interface Writing extends Omit<Content, 'images' | 'documents'> {
  readonly images?: readonly Upload[]
  readonly documents?: readonly DocumentUpload[]
}

/** What is left out stays as it was. An empty text, or `null` for the icon, takes a part away. */
export interface ProfileChanges {
  readonly name?: string
  readonly summary?: string
  readonly icon?: Upload | null
}

interface Attached extends Pick<Content, 'images' | 'documents'> {
  readonly files: readonly Uint8Array[]
}

/** Every picture that this client publishes passes through here. */
function attach({ images, documents }: Pick<Writing, 'images' | 'documents'>): Attached {
  const pictures = images?.map(({ bytes, alt }) => ({ bytes: stripMetadata(bytes), alt }))
  return {
    images: pictures?.map(({ bytes, alt }) => ({ ...identifyImage(bytes), alt })),
    documents: documents?.map(({ bytes, name }) => ({ ...identifyDocument(bytes), name })),
    files: [...(pictures ?? []), ...(documents ?? [])].map(({ bytes }) => bytes),
  }
}

/** With `parent`, a reply: to a post, or to a proposal as `proposal-12`. */
export async function post(participant: Participant, writing: Writing, parent?: string): Promise<Sent> {
  const { title, warning, text } = writing
  const { files, ...attached } = attach(writing)
  const content = { title: title || undefined, warning: warning || undefined, text, ...attached }
  const place = { parent: parent && (await findPostId(participant.community, parent)) }
  const statement = { kind: 'post', ...content, ...place } as const
  return say(participant, statement, { files, intent: statement })
}

/**
 * What is left out stays as it was. An empty title or warning, or an empty list of files, takes that part away. Hosts
 * erase the earlier text; in a community on the contract's first version they keep the very first.
 */
export async function editPost(participant: Participant, name: string, changes: Partial<Writing>): Promise<Sent> {
  const { community, identity } = participant
  const { id, status, content, parent } = await findPost(community, name)
  if (content === undefined)
    throw new ForaError('gone', status, `That post is not shown (${status}), so it cannot be edited.`)
  if (content.author.id !== identity.did) throw notAuthor('edit')
  const { title = content.title, warning = content.warning, text = content.text } = changes
  const { files, images = content.images, documents = content.documents } = attach(changes)
  const place = isUpgraded(community.view()) && { replaces: true, parent }
  const words = { title: title || undefined, warning: warning || undefined, text }
  const published = Math.max(nextDate(participant), (content.edited ?? 0) + 1)
  return say(participant, { kind: 'edit', post: id, ...place, ...words, images, documents }, { files, published })
}

export async function deletePost(participant: Participant, name: string): Promise<Sent> {
  const { id, content } = await findPost(participant.community, name)
  if (isGuestPostId(id) || (content && content.author.id !== participant.identity.did)) throw notAuthor('delete')
  return say(participant, { kind: 'delete', post: id })
}

export async function likePost(participant: Participant, name: string, { undo = false } = {}): Promise<Sent> {
  return say(participant, { kind: 'like', post: (await findPost(participant.community, name)).id, undo })
}

/** The reason is encrypted to the enforcers' devices, unless the community is on the contract's first version. */
export async function reportPost(participant: Participant, name: string, reason: string): Promise<Sent> {
  const { community } = participant
  const { id: post } = await findPost(community, name)
  const isSealed = isUpgraded(community.view()) && reason.trim() !== ''
  if (!isSealed || reason.length > limits.noteLength.value) return say(participant, { kind: 'report', post, reason })
  const published = nextDate(participant)
  const envelope = await sealReport(participant, { post, reason, published })
  return say(participant, { kind: 'report', post, reason: '', envelope }, { published })
}

/** As an enforcer: pins or locks a thread, lets a guest's in, or erases at once a post that has been removed. */
export async function markPost(
  participant: Participant,
  name: string,
  mark: Mark,
  { undo = false } = {},
): Promise<Sent> {
  return say(participant, { kind: 'mark', mark, post: (await findPost(participant.community, name)).id, undo })
}

/** Of a member by handle or DID, or of an outside account by `name@server` or its address. */
export async function follow(
  participant: Participant,
  name: string,
  { undo = false } = {},
): Promise<Sent & { target: string }> {
  const { community, identity } = participant
  const isOutside = /^https?:|.@/.test(name)
  const follows = undo ? (await readStandings(community, identity.did)).follows : []
  const lookUp = async (): Promise<string> =>
    (await askOne(community, (host) => host.json('accounts', accountSchema, { as: identity, query: { name } }))).id
  // An account that is gone can still be unfollowed by its address.
  const target = follows.includes(name) ? name : isOutside ? await lookUp() : findMember(community.view(), name)
  if (undo && !follows.includes(target))
    throw new ForaError('notFound', 'not_following', `You do not follow ${quoted(name)}.`)
  return { ...(await say(participant, { kind: 'follow', target, undo })), target }
}

export async function setProfile(participant: Participant, changes: ProfileChanges): Promise<Sent> {
  const { profile } = await readStandings(participant.community, participant.identity.did)
  const { name = profile?.name, summary = profile?.summary, icon: upload } = changes
  const { files, images: [icon] = upload === undefined ? [profile?.icon] : [] } = attach({
    images: upload ? [upload] : undefined,
  })
  const statement = { kind: 'profile', name: name || undefined, summary: summary || undefined, icon } as const
  return say(participant, statement, { files })
}

/** By handle, with or without `@`, or by DID. */
export function findMember(view: CommunityView, name: string): Did {
  const member = view.member(name.trim()) ?? view.memberByHandle(normaliseHandle(name))
  if (member !== undefined) return member.did
  throw new ForaError('notFound', 'unknown_member', `${quoted(name)} is not a member of this community.`)
}

function notAuthor(verb: string): ForaError {
  return new ForaError('forbidden', 'not_author', `Only its author can ${verb} a post.`)
}
