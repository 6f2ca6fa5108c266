import {
  assignLinks,
  batchOf,
  type HeldLink,
  invitationProposal,
  mayInviteAsAdmittor,
  newLink,
} from '../../../member-client/invitations/held.ts'
import type { InviteeList } from '../../../member-client/invitations/invitees.ts'
import { mailLinks } from '../../../member-client/invitations/mailing.ts'
import { count } from '../../../protocol/community/describe-actions.ts'
import { wholeNumber } from '../../../protocol/community/input.ts'
import { limits } from '../../../protocol/limits.ts'
import { changeHeldLinks, heldLinks } from '../client/invitations.ts'
import { member } from '../client/member.ts'
import { PartialCommunity } from '../client/partial-community.ts'
import { send } from '../client/send.ts'
import { access, me, withView } from '../client/session.ts'
import { pageInfo } from '../page-info.ts'
import { ownLinks } from '../panels/invitations.ts'
import { faultIn } from './explain.ts'
import type { FormHandler, Submission } from './handler.ts'

const statusOf = ({ key }: HeldLink): string | undefined => ownLinks().find((link) => link.key === key)?.status

async function readPeople({ data, text }: Submission): Promise<InviteeList> {
  const { readListFile, readPastedList } = await import('../../../member-client/invitations/invitees.ts')
  const most = limits.invitationsInBatch.value
  const file = data.get('list') as File
  const unnamed = wholeNumber.safeParse(text('count') || '0').data
  if (unnamed === undefined || unnamed > most) throw faultIn('count', `expected a number up to ${most}`)
  const lists = [
    readPastedList(text('people')),
    ...(file.size > 0 ? [await readListFile(new Uint8Array(await file.arrayBuffer()))] : []),
  ]
  const invitees = [...lists.flatMap((list) => list.invitees), ...Array.from({ length: unnamed }, () => ({}))]
  const problems = lists.flatMap((list) => list.problems)
  if (invitees.length === 0)
    throw faultIn('people', problems[0] ?? 'name somebody, choose a spreadsheet, or say how many links')
  if (invitees.length > most) throw faultIn('people', `at most ${most} people at a time`)
  return { invitees, problems }
}

export const invitationForms = {
  async invite(submission) {
    const { invitees, problems } = await readPeople(submission)
    const { held, fresh, known } = assignLinks(await heldLinks(pageInfo.community), invitees, statusOf)
    // Before anything is sent, so that no link is ever issued whose code is lost.
    await changeHeldLinks(pageInfo.community, () => held)
    const said = [`${count(invitees.length - known - fresh.length, 'name')} went on unused links.`].filter(
      (text) => !text.startsWith('0 '),
    )
    if (known > 0) said.push(`${known} already had a link.`)
    if (fresh.length > 0) {
      const { did } = await me()
      const [power, asAdmittor] = await withView((view) => {
        const { stake = 1 } = view.settings.parameters
        return [stake, mayInviteAsAdmittor(view, did, stake * fresh.length)] as const
      })
      const batch = batchOf(fresh, power)
      if (asAdmittor) await send({ support: { invite: batch } })
      const opened = asAdmittor ? undefined : await member().propose(invitationProposal(batch))
      said.push(
        opened
          ? `${count(fresh.length, 'new link')} will work once proposal ${opened.proposal} has passed. Remember to vote on it.`
          : `${count(fresh.length, 'new link')} made.`,
      )
    }
    return { say: [...said, ...problems].join(' ') }
  },

  async reissue({ text }) {
    const key = text('key')
    const replacement = text('replace')
      ? newLink((await heldLinks(pageInfo.community)).find((link) => link.key === key))
      : undefined
    if (replacement) await changeHeldLinks(pageInfo.community, (links) => [...links, replacement])
    await send({ reissue: { key, replacement: replacement?.key } })
  },

  async mailLinks() {
    const due = (await heldLinks(pageInfo.community)).filter(
      (link) => link.email && !link.mailed && statusOf(link) === 'unused',
    )
    if (due.length === 0) return { say: 'No unused link has an address that is still to be written to.' }
    const participant = { community: new PartialCommunity(access, pageInfo.community), identity: await me() }
    const failures: string[] = []
    for await (const [{ key, email }, { failure }] of mailLinks(participant, location.origin, due)) {
      if (failure !== undefined) failures.push(`Not to ${email}: ${failure}`)
      else
        await changeHeldLinks(pageInfo.community, (links) =>
          links.map((link) => (link.key === key ? { ...link, mailed: true } : link)),
        )
    }
    return { say: [`${count(due.length - failures.length, 'email')} sent.`, ...failures.slice(0, 10)].join(' ') }
  },

  /** Each ticked request, as the page shows it. */
  async admitTogether({ data }) {
    const requests: { member: string; handle: string }[] = data
      .getAll('request')
      .map((request) => JSON.parse(`${request}`))
    if (requests.length === 0) throw faultIn('request', 'tick at least one request')
    const [power, binds] = await withView(
      (view) => [view.settings.parameters.stake ?? 1, view.summary.version] as const,
    )
    const actions = requests.map(({ member, handle }) => ({ admit: { member, power, ...(binds && { handle }) } }))
    const title = `Admit ${requests.length === 1 ? requests[0]?.handle : `${requests.length} people`}`
    return { go: `/proposals/${(await member().propose({ title, actions })).proposal}` }
  },
} satisfies Record<string, FormHandler>
