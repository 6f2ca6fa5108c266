import { stringify } from 'csv-stringify/sync'
import { count, describeEffect, describeMeasure, listOf } from '../../protocol/community/describe-actions.ts'
import type { Member, Office } from '../../protocol/community/records.ts'
import { isUpgraded } from '../../protocol/community/upgrade.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import { formatInstant, type Instant } from '../../protocol/time.ts'
import type { Session } from '../session.ts'
import { indent, table } from '../terminal.ts'
import { openGovernance } from './open.ts'

type Row = Member & { readonly roles: readonly Office[]; readonly budget?: number }

export async function members(
  session: Session,
  flags: { readonly csv?: boolean; readonly height?: number },
): Promise<void> {
  const governance = await openGovernance(session)
  const view = governance.view(flags.height)
  const rows = view
    .members()
    .filter(({ ended }) => ended === undefined)
    .map((member): Row => {
      const roles = (['admittor', 'enforcer'] as const).filter(
        (office) => view.officer(office, member.did) !== undefined,
      )
      return { ...member, roles, budget: view.officer('admittor', member.did)?.budget }
    })
  session.print(rows, () => (flags.csv ? toCsv(rows) : overview(rows, view, governance.now())))
}

/** In the form that `fora create --members` reads. A cell that a spreadsheet would run as a formula is escaped. */
function toCsv(rows: readonly Row[]): string {
  const columns = ['handle', 'did', 'power', 'roles', 'budget', 'status']
  const records = rows.map((row) => ({ ...row, roles: row.roles.join(' ') }))
  return stringify(records, { header: true, columns, escape_formulas: true }).trimEnd()
}

function overview(rows: readonly Row[], view: CommunityView, now: Instant): string {
  const office = ({ roles, budget }: Row): string =>
    roles.map((role) => (role === 'admittor' ? `admittor (${budget} to grant)` : role)).join(', ')
  const names = (dids: readonly string[]): string => listOf(dids.map((did) => view.nameOf(did)))
  const sections: Record<string, string[][]> = {
    'Asking to join': view.applications().map(({ handle, did, note }) => [handle, note, did]),
    'Waiting for more officers': view
      .motions(now)
      .map(({ measure, officers, needed }) => [describeMeasure(measure, view), `${names(officers)}; needs ${needed}`]),
    'Passed, and giving notice': view
      .notices()
      .map(({ id, title, decision }) => [formatInstant(decision?.noticeUntil ?? 0), `Proposal ${id}`, title]),
    'Pending changes': view
      .pendingChanges()
      .map(({ member, effect, validFrom, officers, proposal }) => [
        formatInstant(validFrom),
        describeEffect(effect, view.nameOf(member)),
        `by ${proposal === undefined ? names(officers) : `proposal ${proposal}`}`,
      ]),
  }
  const { members, totalPower, dissolved } = view.summary
  const remarks = [
    `${count(members, 'member')}, holding ${count(totalPower, 'vote')}.`,
    rows.some(({ status }) => status === 'invited') && 'An invited founder holds no power until they run `fora join`.',
    rows.some(({ dormant }) => dormant) && 'Dormant members do not count towards the quorum until they vote again.',
    !isUpgraded(view) &&
      !dissolved &&
      'The community is on the first version of the contract, which has known faults: see `fora upgrade --dry-run`.',
    dissolved && `The members dissolved the community at height ${dissolved.height}.`,
  ]
  return [
    table([
      ['Handle', 'Status', 'Votes', 'Office'],
      ...rows.map((row) => [
        row.handle,
        row.dormant ? `${row.status}, dormant` : row.status,
        `${row.power}`,
        office(row),
      ]),
    ]),
    remarks.filter(Boolean).join(' '),
    ...Object.entries(sections).flatMap(([title, lines]) =>
      lines.length === 0 ? [] : `${title}:\n${indent(table(lines))}`,
    ),
  ].join('\n\n')
}
