import { socialCalls } from '../../library/member.ts'
import * as writing from '../../member-client/social/writing.ts'
import { isUpgraded } from '../../protocol/community/upgrade.ts'
import { type Session, UsageError } from '../session.ts'
import { readDocuments, readImages, readText } from './content.ts'
import { printSent, shortId } from './describe.ts'
import { openParticipant } from './open.ts'

interface ContentFlags {
  readonly title?: string
  readonly warning?: string
  readonly image?: string[]
  readonly alt?: string[]
  readonly dropImages?: boolean
  readonly pdf?: string[]
  readonly dropPdfs?: boolean
}

export async function post(session: Session, text: string, flags: ContentFlags, parent?: string): Promise<void> {
  const { title, warning, image, alt, pdf } = flags
  const files = { images: readImages(session, image, alt), documents: readDocuments(session, pdf) }
  const content = { title, warning, text: await readText(session, text), ...files }
  const member = await openParticipant(session)
  const sent = await socialCalls((work) => work(member)).post({ ...content, parent })
  printSent(session, member, sent, `Posted as ${shortId(sent.id)}.`)
}

export async function edit(
  session: Session,
  post: string,
  text: string | undefined,
  flags: ContentFlags,
): Promise<void> {
  const { title, warning, image, alt, dropImages, pdf, dropPdfs } = flags
  const images = (image ?? alt ?? dropImages) ? readImages(session, image, alt) : undefined
  const documents = (pdf ?? dropPdfs) ? readDocuments(session, pdf) : undefined
  if ((text ?? title ?? warning ?? images ?? documents) === undefined)
    throw new UsageError('Give a new text, title, warning, image or PDF.')
  const changes = { title, warning, images, documents, text: text && (await readText(session, text)) }
  const member = await openParticipant(session)
  const kept = isUpgraded(member.community.view()) ? '' : ' Hosts keep the first version until you delete the post.'
  printSent(session, member, await writing.editPost(member, post, changes), `Edited.${kept}`)
}

export async function remove(session: Session, post: string): Promise<void> {
  const member = await openParticipant(session)
  printSent(session, member, await writing.deletePost(member, post), 'Deleted.')
}

export async function like(session: Session, post: string, { undo }: { undo?: boolean }): Promise<void> {
  const member = await openParticipant(session)
  printSent(session, member, await writing.likePost(member, post, { undo }), undo ? 'Like taken back.' : 'Liked.')
}

export async function report(session: Session, post: string, reason: string): Promise<void> {
  const member = await openParticipant(session)
  printSent(session, member, await writing.reportPost(member, post, reason), 'Reported.')
}

const marked = {
  pin: ['Pinned.', 'Unpinned.'],
  lock: ['Locked.', 'Unlocked.'],
  erase: ['Erased.'],
  accept: ['Let in.', 'Held again.'],
} as const

export async function mark(session: Session, post: string, mark: keyof typeof marked, undo = false): Promise<void> {
  const member = await openParticipant(session)
  printSent(session, member, await writing.markPost(member, post, mark, { undo }), marked[mark][Number(undo)] ?? '')
}

export async function follow(session: Session, account: string, undo: boolean): Promise<void> {
  const member = await openParticipant(session)
  const sent = await writing.follow(member, account.trim(), { undo })
  const name = member.community.view().nameOf(sent.target)
  printSent(session, member, sent, `You ${undo ? 'no longer follow' : 'follow'} ${name}.`)
}
