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
import type { CommunityView } from './view.ts'

/** One thing that differs between two heights. Without `before` it is new; without `after` it is gone. */
export interface Difference {
  readonly topic: string
  readonly subject: string
  readonly before?: string
  readonly after?: string
}

type Fact = readonly [subject: string, value: string, key?: string]

const topics: Readonly<Record<string, (view: CommunityView) => Fact[]>> = {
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
  Members: (view) => view.members().map(({ handle, status, power }) => [handle, `${status}, ${count(power, 'vote')}`]),
  Admittors: (view) =>
    view.officers('admittor').map(({ did, budget = 0 }) => [view.nameOf(did), `${count(budget, 'vote')} to grant`]),
  Enforcers: (view) => view.officers('enforcer').map(({ did }) => [view.nameOf(did), '']),
  Bans: (view) =>
    view.records.list('ban').map(({ of, target, reason }) => [describeTarget(of, target, view), reason, target]),
  'Pending changes': (view) =>
    view
      .pendingChanges()
      .map(({ id, member, effect, validFrom }) => [
        describeEffect(effect, view.nameOf(member)),
        `due ${formatInstant(validFrom)}`,
        `${id}`,
      ]),
  Decisions: (view) =>
    view
      .proposals()
      .reverse()
      .flatMap(({ id, title, tally, decision }): Fact[] =>
        decision === undefined ? [] : [[`${id}. ${title}`, `${decision.outcome} (${describeTally(tally)})`]],
      ),
}

export function compareViews(earlier: CommunityView, later: CommunityView): Difference[] {
  return Object.entries(topics).flatMap(([topic, factsOf]) => {
    const index = (view: CommunityView): Map<string, Fact> =>
      new Map(factsOf(view).map((fact) => [fact[2] ?? fact[0], fact]))
    const [before, after] = [index(earlier), index(later)]
    return [...new Map([...before, ...after])]
      .map(([key, [subject]]) => ({ topic, subject, before: before.get(key)?.[1], after: after.get(key)?.[1] }))
      .filter((difference) => difference.before !== difference.after)
  })
}
