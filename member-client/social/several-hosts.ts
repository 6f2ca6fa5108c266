import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { HostCalls } from './host-calls.ts'
import type { CommunityConnection } from './participant.ts'

export interface HostAnswer<T> {
  readonly host: string
  readonly value: T
}

export interface Patience {
  /** Waits for every host that was asked, for work that is long by nature. */
  readonly patient?: boolean
}

/**
 * Does the same work at the best few hosts at once, since only another host's answer shows what one withholds. A host
 * that fails gives its turn to the next. There is at least one answer, or the most telling failure is thrown.
 */
export async function askSeveral<T>(
  community: CommunityConnection,
  work: (host: HostCalls) => Promise<T>,
  { patient = false }: Patience = {},
): Promise<HostAnswer<T>[]> {
  const { hosts } = community.access
  const all = hosts.urls.map((origin) => new HostCalls(community, origin))
  const waiting = [...all]
  const values = new Map<string, T>()
  const faults = new Map<string, ForaError>()
  let deadline: ReturnType<typeof setTimeout> | undefined
  const abandon = (): void => {
    waiting.length = 0
    for (const host of all) host.abandon()
  }
  const takeTurns = async (): Promise<void> => {
    for (let host = waiting.shift(); host !== undefined; host = waiting.shift()) {
      try {
        values.set(host.origin, await work(host))
        if (!patient) deadline ??= setTimeout(abandon, limits.laggardMs.value)
        return
      } catch (error) {
        if (!(error instanceof ForaError)) throw error
        faults.set(host.origin, error)
      }
    }
  }
  try {
    await Promise.all(Array.from({ length: limits.hostsAsked.value }, takeTurns))
  } finally {
    clearTimeout(deadline)
    abandon()
  }
  // The pool knows which of several failures says most.
  if (values.size === 0) return hosts.use((host) => Promise.reject(faults.get(host) ?? noAnswer(host)))
  for (const [host, error] of faults) hosts.blame(host, error)
  return all.flatMap(({ origin }) => (values.has(origin) ? [{ host: origin, value: values.get(origin) as T }] : []))
}

/** For an answer that proves itself, so that the first good one is enough. */
export function askOne<T>(community: CommunityConnection, work: (host: HostCalls) => Promise<T>): Promise<T> {
  return community.access.hosts.use((origin) => work(new HostCalls(community, origin)))
}

export function hostMisbehaviour(host: string, what: string): ForaError {
  return new ForaError('untrustworthy', 'host_lied', `${host} ${what}.`)
}

function noAnswer(host: string): ForaError {
  return new ForaError('unavailable', 'host_unreachable', `${host} has not answered.`)
}
