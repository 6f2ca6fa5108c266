import { createContext, useContext } from 'hono/jsx'
import type { Member, Motion, Office } from '../protocol/community/records.ts'
import type { CommunityView } from '../protocol/community/view.ts'
import type { Did } from '../protocol/did.ts'
import { ForaError, quoted } from '../protocol/errors.ts'
import type { Completeness } from '../protocol/log.ts'
import type { Instant } from '../protocol/time.ts'
import type { HostContext } from '../relay/context.ts'
import type { Jobs } from '../relay/jobs.ts'
import type { Community } from '../relay/watcher/communities.ts'
import type { Demo } from './demo.ts'

export type Query = Readonly<Record<string, string | number | undefined>>

/** Whoever the browser says it acts for. That picks which buttons a page shows; only signatures authorise. */
export interface Viewer {
  readonly did: Did
  readonly member?: Member
  readonly maySpeak: boolean
  readonly mayVote: boolean
  holds(office: Office): boolean
  maySupport(motion: Motion): boolean
}

/** What one page of one community is drawn from. */
export interface PageContext {
  readonly host: HostContext
  readonly jobs: Jobs
  readonly demo?: Demo
  readonly community: Community
  /** As of `past`, when that is set. */
  readonly view: CommunityView
  readonly head: Completeness
  /** The height that the reader has travelled back to. */
  readonly past?: number
  readonly now: Instant
  /** When the page's facts were read, in milliseconds by the wall's clock. */
  readonly drawnAt: number
  readonly viewer?: Viewer
  /** Who is calling, for rate limits. */
  readonly caller: string
  readonly url: URL
  readonly params: Readonly<Record<string, string>>
  /** The address of one of the community's pages. */
  to(path?: string, query?: Query): string
}

export const CurrentPage = createContext<PageContext | undefined>(undefined)

export function usePage(): PageContext {
  return useContext(CurrentPage) as PageContext
}

/** Nobody can act in the past, or in a community that has been dissolved. */
export function viewerOf(view: CommunityView, did: Did, isPresent: boolean): Viewer {
  const member = view.member(did)
  const mayAct = isPresent && view.summary.dissolved === undefined
  const holds = (office: Office): boolean => mayAct && view.officer(office, did) !== undefined
  return {
    did,
    member,
    maySpeak: mayAct && member?.status === 'active',
    mayVote: mayAct && (member?.power ?? 0) > 0 && member?.status !== 'invited',
    holds,
    maySupport: ({ measure, officers }) =>
      holds('ban' in measure || 'unban' in measure ? 'enforcer' : 'admittor') && !officers.includes(did),
  }
}

export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, `${value}`]]))
  return given.length === 0 ? path : `${path}?${new URLSearchParams(given)}`
}

export function textIn(url: URL, name: string): string | undefined {
  return url.searchParams.get(name) || undefined
}

export function numberIn(url: URL, name: string): number | undefined {
  const text = textIn(url, name)
  if (text === undefined || /^\d{1,15}$/.test(text)) return text === undefined ? undefined : Number(text)
  throw new ForaError('invalid', 'invalid_query', `The address has ${quoted(text)} where “${name}” needs a number.`)
}
