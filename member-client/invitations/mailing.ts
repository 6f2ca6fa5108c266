import { type MailOutcome, mailOutcomesSchema } from '../../protocol/community/invitations.ts'
import { limits } from '../../protocol/limits.ts'
import { HostCalls } from '../social/host-calls.ts'
import type { Participant } from '../social/participant.ts'
import type { HeldLink } from './held.ts'

/** Has one host mail links, a few at a time. That host sees their codes, so it is the organiser's choice alone. */
export async function* mailLinks(
  { community, identity }: Participant,
  host: string,
  links: readonly HeldLink[],
): AsyncGenerator<readonly [HeldLink, MailOutcome]> {
  const calls = new HostCalls(community, host)
  const size = limits.invitationsMailedAtOnce.value
  for (let start = 0; start < links.length; start += size) {
    const some = links.slice(start, start + size)
    const body = { invitations: some.map(({ code, name, email }) => ({ code, name, address: email })) }
    const { outcomes } = await calls.json('invitations/mail', mailOutcomesSchema, { as: identity, body })
    for (const [index, link] of some.entries()) yield [link, outcomes[index] ?? { failure: 'The host did not say.' }]
  }
}
