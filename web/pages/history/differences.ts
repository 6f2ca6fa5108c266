import type { Change } from '../../../contracts-abi/community.ts'
import { compareViews, type Difference } from '../../../protocol/community/compare.ts'
import type { Paged } from '../../../protocol/objects/answers.ts'
import type { Community } from '../../../relay/watcher/communities.ts'

/** The entries that change the lists that grow with a community, and those lists' topics. */
const kinds: readonly Change['kind'][] = [
  ...(['founder_invited', 'invitation_withdrawn', 'member_joined', 'member_left', 'member_removed'] as const),
  ...(['power_changed', 'banned', 'unbanned', 'proposal_decided'] as const),
]
const growing: ReadonlySet<string> = new Set(['Members', 'Bans', 'Decisions'])

const entriesPerPage = 100

/**
 * One page of what differs between two heights, at a cost that their distance does not change. Members, bans and
 * decisions come in the order in which they first changed, after the log entry `after`; the first page has the rest.
 */
export function differencesBetween(
  community: Community,
  from: number,
  until: number,
  after?: number,
): Paged<Difference> {
  const { log, view } = community
  const [first, last] = [log.cursorAt(from).seq, log.cursorAt(until).seq]
  const start = Math.max(first, after ?? 0)
  // Each kind is read through its index, so ballots are never passed over.
  const following = kinds
    .flatMap((kind) =>
      log.entries({ after: start, limit: Math.max(0, Math.min(entriesPerPage + 1, last - start)), kinds: [kind] }),
    )
    .filter(({ seq }) => seq <= last)
    .sort((a, b) => a.seq - b.seq)
  const entries = following.slice(0, entriesPerPage)
  const next = following.length > entries.length ? `${entries.at(-1)?.seq}` : undefined
  const differences = compareViews(view(from), view(until), entries)
  if (start === first) return { items: differences, next }

  const [{ height } = { height: until }] = log.entries({ after: start, limit: 1 })
  const before = view(Math.min(until, Math.max(from, height - 1)))
  const keyOf = ({ topic, subject }: Difference): string => `${topic} ${subject}`
  const told = new Set(compareViews(view(from), before, entries).map(keyOf))
  return { items: differences.filter((each) => growing.has(each.topic) && !told.has(keyOf(each))), next }
}
