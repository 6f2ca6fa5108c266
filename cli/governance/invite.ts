import { readFileSync } from 'node:fs'
import { stringify } from 'csv-stringify/sync'
import { readHeldLinks, writeHeldLinks } from '../../member-client/home/invitations.ts'
import {
  assignLinks,
  batchOf,
  type HeldLink,
  type Invitee,
  invitationProposal,
  mayInviteAsAdmittor,
  newLink,
} from '../../member-client/invitations/held.ts'
import { readListFile } from '../../member-client/invitations/invitees.ts'
import { mailLinks } from '../../member-client/invitations/mailing.ts'
import { count } from '../../protocol/community/describe-actions.ts'
import { invitationUrl, linkStatus } from '../../protocol/community/invitations.ts'
import { isUpgraded, needsUpgrade } from '../../protocol/community/upgrade.ts'
import { parseDuration } from '../../protocol/duration.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { agreed } from '../input/prompt.ts'
import { checkFile } from '../input/text-file.ts'
import { openAccess, openCommunity, openIdentity } from '../member.ts'
import { type Session, UsageError } from '../session.ts'
import { oneLine, table } from '../terminal.ts'
import { type Governance, openGovernance } from './open.ts'

interface InviteFlags {
  readonly count?: number
  readonly power: number
  readonly lifetime?: string
  readonly propose?: boolean
  readonly agree?: boolean
  readonly dryRun?: boolean
  readonly yes?: boolean
}

const statusOf = (governance: Governance, { key }: HeldLink): string | undefined =>
  linkStatus(key, governance.view(), governance.now())

export async function invite(session: Session, file: string | undefined, flags: InviteFlags): Promise<void> {
  if (flags.agree) return agree(session)
  const invitees = await readInvitees(session, file, flags.count)
  if (flags.dryRun) return session.print(invitees, table(invitees.map(({ name = '', email = '' }) => [name, email])))
  const lifetime = flags.lifetime === undefined ? undefined : parseDuration(flags.lifetime)
  const governance = await openGovernance(session)
  const view = governance.view()
  if (!isUpgraded(view)) throw needsUpgrade('An invitation link')
  const { held, fresh, known } = assignLinks(readHeldLinks(session.home, view.did), invitees, (link) =>
    statusOf(governance, link),
  )
  if (known > 0) session.tell(`${known} of them already ${known === 1 ? 'has' : 'have'} a link.`)
  const asAdmittor =
    !flags.propose && mayInviteAsAdmittor(view, (await openIdentity(session)).did, fresh.length * flags.power)
  if (fresh.length > 0 && !asAdmittor) await agreed(session, flags, `Open a vote on ${count(fresh.length, 'link')}?`)
  // Before anything is sent, so that no link is ever issued whose code is lost.
  writeHeldLinks(session.home, view.did, held)
  const batch = batchOf(fresh, flags.power, lifetime)
  if (fresh.length > 0 && asAdmittor) await governance.send({ support: { invite: batch } })
  else if (fresh.length > 0) {
    const { proposal } = await governance.member.propose(invitationProposal(batch))
    session.tell(
      `The links work once proposal ${proposal} has passed. Proposing is not voting: fora vote ${proposal} yes`,
    )
  }
  await list(session, governance, {})
}

async function readInvitees(session: Session, file: string | undefined, amount?: number): Promise<Invitee[]> {
  if ((file === undefined) === (amount === undefined))
    throw new UsageError('Name a file that lists people, or give --count.')
  const most = limits.invitationsInBatch.value
  if (file !== undefined) checkFile(session.path(file), limits.inviteeFileBytes)
  const { invitees, problems } =
    file === undefined
      ? { invitees: Array.from({ length: Math.min(amount ?? 0, most + 1) }, () => ({})), problems: [] }
      : await readListFile(readFileSync(session.path(file)))
  for (const problem of problems) session.tell(`warning: ${oneLine(problem)}`)
  if (invitees.length === 0 || invitees.length > most)
    throw new UsageError(`Invite between 1 and ${most} people at a time.`)
  return invitees
}

/** Where several admittors must agree. */
async function agree(session: Session): Promise<void> {
  const governance = await openGovernance(session)
  const { did } = await openIdentity(session)
  const waiting = governance
    .view()
    .motions(governance.now())
    .filter(({ measure, officers }) => 'invite' in measure && !officers.includes(did))
  for (const { measure } of waiting) await governance.send({ support: measure })
  session.print({ agreed: waiting.length }, `You agreed to ${waiting.length} of the other admittors' batches of links.`)
}

interface InvitationsFlags {
  readonly csv?: boolean
  readonly mail?: boolean
  readonly revoke?: string
  readonly reissue?: string
}

export async function invitations(session: Session, flags: InvitationsFlags): Promise<void> {
  const governance = await openGovernance(session)
  const { did } = governance.view()
  for (const [named, isReplaced] of [
    [flags.revoke, false],
    [flags.reissue, true],
  ] as const) {
    if (named === undefined) continue
    const held = readHeldLinks(session.home, did)
    const link = findLink(
      held.filter((one) => statusOf(governance, one) === 'unused'),
      named,
    )
    const replacement = isReplaced ? newLink(link) : undefined
    if (replacement) writeHeldLinks(session.home, did, [...held, replacement])
    await governance.send({ reissue: { key: link.key, replacement: replacement?.key } })
  }
  if (flags.mail) await mail(session, governance)
  await list(session, governance, flags)
}

function findLink(unused: readonly HeldLink[], named: string): HeldLink {
  const wanted = named.trim().toLowerCase()
  const [link, ...others] = unused.filter(
    ({ name, email, code }) =>
      [name, email].some((text) => text?.toLowerCase() === wanted) || named.trim().endsWith(code),
  )
  if (link !== undefined && others.length === 0) return link
  const cause = link === undefined ? 'No unused link of yours is for' : 'Several unused links are for'
  throw new ForaError(
    'notFound',
    'unknown_invitation',
    `${cause} ${quoted(named)}. Give a name, an address or the link.`,
  )
}

async function mail(session: Session, governance: Governance): Promise<void> {
  const { did } = governance.view()
  const held = readHeldLinks(session.home, did)
  const due = held.filter((link) => link.email && !link.mailed && statusOf(governance, link) === 'unused')
  const participant = { community: await openCommunity(session), identity: await openIdentity(session) }
  let sent = 0
  for await (const [link, { failure }] of mailLinks(participant, await hostOf(session), due)) {
    if (failure !== undefined) session.tell(`warning: Not mailed to ${oneLine(link.email ?? '')}. ${oneLine(failure)}`)
    else sent++
    link.mailed = failure === undefined
    writeHeldLinks(session.home, did, held)
  }
  session.tell(`Mailed ${count(sent, 'link')}.`)
}

async function hostOf(session: Session): Promise<string> {
  const [host] = (await openAccess(session)).hosts.urls
  if (host === undefined) throw new UsageError('A link leads to a host. Name one with --host <url>.')
  return host
}

async function list(session: Session, governance: Governance, { csv }: InvitationsFlags): Promise<void> {
  const view = governance.view()
  const page = `${await hostOf(session)}/go/${view.did}`
  const rows = readHeldLinks(session.home, view.did).flatMap((link) => {
    const status = statusOf(governance, link)
    const usedBy = view.invitation(link.key)?.usedBy
    const url = status === 'unused' || status === 'waiting' ? invitationUrl(page, link.code) : ''
    return status === undefined
      ? []
      : { name: link.name ?? '', email: link.email ?? '', status, member: usedBy ? view.nameOf(usedBy) : '', link: url }
  })
  session.print(rows, () => {
    if (csv)
      return stringify(rows, {
        header: true,
        columns: ['name', 'email', 'status', 'member', 'link'],
        escape_formulas: true,
      }).trimEnd()
    const lines = rows.map(({ name, email, status, member, link }) => [
      name,
      email,
      member ? `joined as ${member}` : status,
      link,
    ])
    return rows.length === 0
      ? 'You hold no invitation links. Make some: fora invite --count 10'
      : table([['Name', 'Address', 'Status', 'Link'], ...lines])
  })
}
