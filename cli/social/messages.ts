import { socialCalls } from '../../library/member.ts'
import { type Message, readMessages } from '../../member-client/social/direct-messages.ts'
import type { PageQuery } from '../../protocol/objects/cursor.ts'
import { type Session, UsageError } from '../session.ts'
import { readText } from './content.ts'
import { dateOf, describePage, printSent, quote } from './describe.ts'
import { openParticipant } from './open.ts'
import { pageQuery } from './read.ts'

export async function dm(session: Session, handles: string, argument: string): Promise<void> {
  const recipients = handles.split(/[\s,]+/).filter(Boolean)
  if (recipients.length === 0) throw new UsageError('Name the member to write to.')
  const text = await readText(session, argument)
  const member = await openParticipant(session)
  if (member.community.complete.trust === 'trusted-host') {
    session.tell(
      "warning: The recipients' keys rest on a host's word, so that host could read along. Name a node with --rpc.",
    )
  } else if (recipients.some((name) => /^https?:|.@/.test(name))) {
    session.tell('warning: Whose address that is rests on the word of its host and of yours. A DID does not.')
  }
  const sent = await socialCalls((work) => work(member)).sendMessage({ to: recipients, text })
  printSent(session, member, sent, 'Sent, encrypted.')
}

export async function inbox(session: Session, flags: PageQuery): Promise<void> {
  const member = await openParticipant(session)
  const page = await readMessages(member, pageQuery(flags))
  const view = member.community.view()
  const nameIn = ({ addresses }: Message, did: string): string => addresses?.[did] ?? view.nameOf(did)
  const describe = (message: Message): string => {
    const { from, to, time, text, unreadable } = message
    const name = (did: string): string => `@${nameIn(message, did)}`
    return `${name(from)} to ${to.map(name).join(', ')}  ${dateOf(time)}\n${text === undefined ? `[${unreadable}]` : quote(text)}`
  }
  const items = page.items.map((message) => ({ ...message, handle: nameIn(message, message.from) }))
  session.print({ ...page, items }, () => describePage(page, describe, 'No messages.'))
}
