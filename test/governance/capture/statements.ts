// What docs/governance.md says always holds. Each takes a finished game, and returns how it was broken, if it was.
import { recountLog } from '../../../cli/chain/recount.ts'
import { foldCommunity } from '../../../protocol/community/fold.ts'
import { listEdit } from '../../../protocol/community/settings.ts'
import { CommunityView } from '../../../protocol/community/view.ts'
import { MemoryRecords } from '../../../protocol/memory-records.ts'
import { day } from '../../../protocol/time.ts'
import { delay, founders, SandboxCommunity, votingPeriod } from '../../support/chain/sandbox-community.ts'
import type { Game } from './coalition.ts'

const changesOf = ({ community }: Game, ...kinds: string[]) =>
  community.entries
    .filter(({ change }) => kinds.includes(change.kind))
    .map(({ change, ...entry }) => ({ ...entry, ...change }))

/** The community just before an entry. */
function before({ community }: Game, seq: number): CommunityView {
  const records = new MemoryRecords(foldCommunity)
  records.apply(community.entries.slice(0, seq - 1))
  return new CommunityView(community.did, records.at())
}

function noShortCut(game: Game): string | undefined {
  if (!game.vigilant) return undefined
  const early = changesOf(game, 'power_changed', 'parameters_changed', 'dissolved').filter(
    ({ time }) => time > game.began && time < game.began + delay,
  )
  return early.map(({ kind, seq }) => `${kind} at entry ${seq}, within the delay`)[0]
}

function noticeAndMajority(game: Game): string | undefined {
  const [dissolved] = changesOf(game, 'dissolved')
  if (dissolved === undefined) return undefined
  const { tally, totalPower, decision } = game.community.proposal(game.community.entries[dissolved.seq].change.proposal)
  if (2 * tally.yes <= totalPower) return `dissolved by ${tally.yes} of ${totalPower}`
  // The delay is as it was at the start, unless a shorter one had itself been in force for that long.
  const [shortened] = changesOf(game, 'parameters_changed').filter(({ parameters }) => parameters.delay < delay)
  const earliest = Math.min(decision.time, shortened?.time ?? Number.POSITIVE_INFINITY) + delay
  return dissolved.time < earliest || dissolved.time === decision.time ? 'dissolved without notice' : undefined
}

/** Plays the same ballots twice, once with a no and once without. */
async function noNeverHelps({ blindBallots, roll, parameters, version }: Game): Promise<string | undefined> {
  if (blindBallots.length > 0) return `a ballot signed before proposal ${blindBallots[0]} existed was counted`
  const [opponent, ...others] = founders
  const choices = others.map(() => roll.pick(['yes', 'yes', 'abstain', 'no', undefined, undefined]))
  const actions = roll.pick([[], [{ set_parameters: { quorum: 30 } }], [{ dissolve: {} }]])
  const outcomes = []
  for (const opposes of [[], [opponent]]) {
    const community = await SandboxCommunity.found({ version, parameters })
    const id = await community.propose(actions)
    await community.vote(id, 'no', opposes)
    for (const [index, choice] of choices.entries()) if (choice) await community.vote(id, choice, [others[index]])
    community.wait(votingPeriod)
    outcomes.push(community.proposal(id).decision.outcome)
  }
  return outcomes[0] === 'rejected' && outcomes[1] !== 'rejected'
    ? `a no passed a proposal, beside ${choices}`
    : undefined
}

function asShown(game: Game): string | undefined {
  const { entries } = game.community
  const opened = new Map(changesOf(game, 'proposal_opened').map((entry) => [entry.proposal, entry]))
  for (const end of changesOf(game, 'proposal_decided', 'notice_ended')) {
    if (!(end.applied ?? (end.outcome === 'passed' && !end.noticeUntil))) continue
    const { actions, seq } = opened.get(end.proposal)
    const first = entries.findLast(
      (entry) =>
        entry.seq < end.seq &&
        (entry.height < end.height || /^(ballot_cast|proposal_decided)$/.test(entry.change.kind)),
    )
    const [shown, met, after] = [seq, first.seq + 1, end.seq].map((at) => before(game, at))
    const [rules, named] = [
      listEdit(met.settings.rules, after.settings.rules),
      actions[0].edit_rules ?? listEdit(shown.settings.rules, actions[0].set_rules?.rules ?? shown.settings.rules),
    ]
    if (rules.drop.some((rule) => !named.drop.includes(rule)))
      return `proposal ${end.proposal} dropped a rule that it did not name`
    if (named.add.some((rule) => !after.settings.rules.includes(rule)))
      return `proposal ${end.proposal} did not add its rule`
    for (const field of ['profile.name', 'profile.summary', 'parameters.quorum']) {
      const [part, name] = field.split('.')
      const [then, meanwhile, now] = [shown, met, after].map(({ settings }) => settings[part][name])
      if (meanwhile !== then && now !== meanwhile) return `proposal ${end.proposal} undid a later decision on ${field}`
    }
    for (const { admit } of actions.filter(({ admit }) => admit && !met.member(admit.member))) {
      const handle = after.member(admit.member)?.handle
      if (handle && handle !== shown.application(admit.member).handle)
        return `proposal ${end.proposal} admitted ${handle}`
    }
  }
  return undefined
}

/** Some of the voters carry on alone, doing for themselves what hosts would. The rest never vote again. */
async function canStillDecide({ community, roll, coalition, honest }: Game): Promise<string | undefined> {
  const voters = [...honest, ...coalition].filter((member) => community.power(member) > 0)
  const staying = [...new Set([roll.pick(voters), ...roll.some(voters)])]
  for (let tries = 0; tries < 6; tries++) {
    if (community.view().summary.dissolved) return undefined
    const id = await community.propose([], staying[0])
    community.submit(
      ...(await Promise.all(staying.map((who) => community.sign(who, { vote: { proposal: id, choice: 'yes' } })))),
    )
    community.wait(90 * day)
    if (community.proposal(id).decision.outcome === 'passed') return undefined
  }
  return `${staying.length} of ${voters.length} voters could decide nothing in a year and a half`
}

function removalComesFirst(game: Game): string | undefined {
  const applied = new Map(
    changesOf(game, 'change_settled').flatMap(({ id, applied, seq }) => (applied ? [[id, seq]] : [])),
  )
  const decided = new Map(changesOf(game, 'proposal_decided').map((entry) => [entry.proposal, entry]))
  for (const { proposal, actions, closesAt } of changesOf(game, 'proposal_opened')) {
    const { dismiss } = actions[0] ?? {}
    const decision = decided.get(proposal)
    if (!dismiss?.forCause || !['passed', 'failed'].includes(decision?.outcome)) continue
    const beaten = changesOf(game, 'change_scheduled').find(
      ({ id, seq, office, officers, validFrom }) =>
        office === dismiss.office &&
        officers.includes(dismiss.member) &&
        seq < decision.seq &&
        closesAt <= validFrom &&
        applied.has(id),
    )
    if (beaten) return `change ${beaten.id} took effect although proposal ${proposal} won first`
  }
  return undefined
}

function ballotsAreSigned({ community }: Game): string | undefined {
  const { faults, unsigned } = recountLog(community.did, community.entries, [])
  return faults[0]?.reason ?? (unsigned > 0 ? `${unsigned} ballots have no signature` : undefined)
}

/** In the manual's order, but that the fifth plays on, and so is checked last. */
const statements = {
  1: noShortCut,
  2: noticeAndMajority,
  3: noNeverHelps,
  4: asShown,
  6: removalComesFirst,
  7: ballotsAreSigned,
}

/** By the statement's number. */
export async function breaches(game: Game): Promise<Record<string, string>> {
  const found = []
  for (const [number, check] of [...Object.entries(statements), [5, canStillDecide]])
    found.push([number, await check(game)])
  return Object.fromEntries(found.filter(([, breach]) => breach !== undefined))
}
