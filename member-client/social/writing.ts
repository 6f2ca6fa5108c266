// A post is named as `findPost` takes it.
import { normaliseHandle } from '../../protocol/community/input.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { accountSchema } from '../../protocol/objects/answers.ts'
import { isGuestPostId } from '../../protocol/objects/ids.ts'
import { identifyImage } from '../../protocol/objects/images.ts'
import type { Content, Image } from '../../protocol/objects/statements.ts'
import { readStandings } from './object-lists.ts'
import type { Participant } from './participant.ts'
import { nextDate, type Sent, say } from './publish.ts'
import { findPost, findPostId } from './reading.ts'
import { askOne } from './several-hosts.ts'

export interface Upload {
  readonly bytes: Uint8Array
  readonly alt: string
}

export interface Writing extends Omit<Content, 'images'> {
  readonly images?: readonly Upload[]
}

/** What is left out stays as it was. An empty text, or `null` for the icon, takes a part away. */
export interface ProfileChanges {
  readonly name?: string
  readonly summary?: string
  readonly icon?: Upload | null
}

const imageOf = ({ bytes, alt }: Upload): Image => ({ ...identifyImage(bytes), alt })
const filesOf = (uploads: readonly Upload[] = []): Uint8Array[] => uploads.map(({ bytes }) => bytes)

/** With `parent`, a reply: to a post, or to a proposal as `proposal-12`. */
export async function post(participant: Participant, writing: Writing, parent?: string): Promise<Sent> {
  const { title, warning, text, images } = writing
  const content = { title: title || undefined, warning: warning || undefined, text, images: images?.map(imageOf) }
  const place = { parent: parent && (await findPostId(participant.community, parent)) }
  return say(participant, { kind: 'post', ...content, ...place }, { files: filesOf(images) })
}

/** What is left out stays as it was. An empty title or warning, or an empty list of images, takes that part away. */
export async function editPost(participant: Participant, name: string, changes: Partial<Writing>): Promise<Sent> {
  const { id, status, content } = await findPost(participant.community, name)
  if (content === undefined)
    throw new ForaError('gone', status, `That post is not shown (${status}), so it cannot be edited.`)
  if (content.author.id !== participant.identity.did) throw notAuthor('edit')
  const { title = content.title, warning = content.warning, text = content.text } = changes
  const images = changes.images?.map(imageOf) ?? content.images
  const edit = {
    kind: 'edit',
    post: id,
    title: title || undefined,
    warning: warning || undefined,
    text,
    images,
  } as const
  const published = Math.max(nextDate(participant), (content.edited ?? 0) + 1)
  return say(participant, edit, { files: filesOf(changes.images), published })
}

export async function deletePost(participant: Participant, name: string): Promise<Sent> {
  const { id, content } = await findPost(participant.community, name)
  if (isGuestPostId(id) || (content && content.author.id !== participant.identity.did)) throw notAuthor('delete')
  return say(participant, { kind: 'delete', post: id })
}

export async function likePost(participant: Participant, name: string, { undo = false } = {}): Promise<Sent> {
  return say(participant, { kind: 'like', post: (await findPost(participant.community, name)).id, undo })
}

export async function reportPost(participant: Participant, name: string, reason: string): Promise<Sent> {
  return say(participant, { kind: 'report', post: (await findPost(participant.community, name)).id, reason })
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
  const icon = upload === undefined ? profile?.icon : upload === null ? undefined : imageOf(upload)
  const statement = { kind: 'profile', name: name || undefined, summary: summary || undefined, icon } as const
  return say(participant, statement, { files: upload ? [upload.bytes] : [] })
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
