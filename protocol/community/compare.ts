import type { Change } from '../../contracts-abi/community.ts'
import type { LogEntry } from '../log.ts'
import { formatDuration, formatInstant } from '../time.ts'
import {
  count,
  describeEffect,
  describeParameters,
  describeTally,
  describeTarget,
  flattenParameters,
  listOf,
} from './describe-actions.ts'
import type { Ban, Member, Proposal } from './records.ts'
import type { CommunityView } from './view.ts'

/** One thing that differs between two heights. Without `before` it is new; without `after` it is gone. */
export interface Difference {
  readonly topic: string
  readonly subject: string
  readonly before?: string
  readonly after?: string
}

type Fact = readonly [subject: string, value: string, key?: string]

/** Where to look in the lists that grow with a community. */
interface Scope {
  members(view: CommunityView): Member[]
  bans(view: CommunityView): Ban[]
  proposals(view: CommunityView): Proposal[]
}

const everything: Scope = {
  members: (view) => view.members(),
  bans: (view) => view.records.list('ban'),
  proposals: (view) => view.proposals().reverse(),
}

/** An entry changes only the member, ban or proposal that it names. */
function namedIn(entries: readonly LogEntry[]): Scope {
  const changes = entries.map(({ change }) => change as Change)
  const bans = changes.filter((change) => change.kind === 'banned' || change.kind === 'unbanned')
  const named = changes.flatMap((change) => ('member' in change ? change.member : []))
  const dids = [...new Set([...named, ...bans.map(({ target }) => target)])]
  const decided = changes.flatMap((change) => (change.kind === 'proposal_decided' ? change.proposal : []))
  return {
    members: (view) => dids.flatMap((did) => view.member(did) ?? []).sort((a, b) => (a.handle < b.handle ? -1 : 1)),
    bans: (view) => bans.flatMap(({ of, target }) => view.ban(of, target) ?? []),
    proposals: (view) => decided.toSorted((a, b) => a - b).flatMap((id) => view.proposal(id) ?? []),
  }
}

const topics: Readonly<Record<string, (view: CommunityView, scope: Scope) => Fact[]>> = {
  Profile: ({ settings: { profile }, summary }) => [
    ['Name', profile.name],
    ['Handle', profile.handle],
    ['Summary', profile.summary],
    ['Status', summary.dissolved === undefined ? 'active' : 'dissolved'],
    ['Contract', summary.code === undefined ? 'as founded' : `code ${summary.code.id}`],
  ],
  Parameters: ({ settings }) => [
    ...describeParameters(flattenParameters(settings.parameters)),
    ['Allowed content', listOf(settings.contentKinds)],
  ],
  Rules: ({ settings }) => settings.rules.map((rule) => [rule, '']),
  Hosts: ({ settings }) => settings.seedHosts.map((host) => [host, '']),
  'Blocked domains': ({ records }) => records.list('blockedDomain').map((domain) => [domain, '']),
  Channels: (view) =>
    view
      .channels()
      .map(({ registry, channel, maxKeyAge }) => [registry, `${channel}, keys count for ${formatDuration(maxKeyAge)}`]),
  Members: (view, scope) =>
    scope.members(view).map(({ handle, status, power }) => [handle, `${status}, ${count(power, 'vote')}`]),
  Admittors: (view) =>
    view.officers('admittor').map(({ did, budget = 0 }) => [view.nameOf(did), `${count(budget, 'vote')} to grant`]),
  Enforcers: (view) => view.officers('enforcer').map(({ did }) => [view.nameOf(did), '']),
  Bans: (view, scope) =>
    scope.bans(view).map(({ of, target, reason }) => [describeTarget(of, target, view), reason, target]),
  'Pending changes': (view) =>
    view
      .pendingChanges()
      .map(({ id, member, effect, validFrom }) => [
        describeEffect(effect, view.nameOf(member)),
        `due ${formatInstant(validFrom)}`,
        `${id}`,
      ]),
  Decisions: (view, scope) =>
    scope
      .proposals(view)
      .flatMap(({ id, title, tally, decision }): Fact[] =>
        decision === undefined ? [] : [[`${id}. ${title}`, `${decision.outcome} (${describeTally(tally)})`]],
      ),
}

/** Given the log's entries `between` the two, it costs what they do, whatever the community's size. */
export function compareViews(
  earlier: CommunityView,
  later: CommunityView,
  between?: readonly LogEntry[],
): Difference[] {
  const scope = between === undefined ? everything : namedIn(between)
  return Object.entries(topics).flatMap(([topic, factsOf]) => {
    const index = (view: CommunityView): Map<string, Fact> =>
      new Map(factsOf(view, scope).map((fact) => [fact[2] ?? fact[0], fact]))
    const [before, after] = [index(earlier), index(later)]
    return [...new Map([...before, ...after])]
      .map(([key, [subject]]) => ({ topic, subject, before: before.get(key)?.[1], after: after.get(key)?.[1] }))
      .filter((difference) => difference.before !== difference.after)
  })
}
