// Lists whose order rests on a host's word. What is in them is checked like any other post, or read from the log.

import type { Proposal } from '../../protocol/community/records.ts'
import { isWithheld } from '../../protocol/community/withheld.ts'
import { limits } from '../../protocol/limits.ts'
import { governanceMatchesSchema, type Paged, pagedSchema, postSchema } from '../../protocol/objects/answers.ts'
import { type PageQuery, sizeOf } from '../../protocol/objects/cursor.ts'
import { type CheckedPost, checkClaims, judgeCopies } from './checked-post.ts'
import { Checker } from './checker.ts'
import { type Call, HostCalls } from './host-calls.ts'
import type { CommunityConnection } from './participant.ts'
import { askOne } from './several-hosts.ts'

export interface GovernanceFindings {
  /** The latest, open or decided. */
  readonly proposals: readonly Proposal[]
  readonly rules: readonly { readonly number: number; readonly text: string }[]
}

/** First posts, by the time of their thread's latest reply. */
export function readActiveThreads(community: CommunityConnection, page: PageQuery = {}): Promise<Paged<CheckedPost>> {
  return readList(community, 'feed', { query: { order: 'active', after: page.after, limit: sizeOf(page) } })
}

export function readPinnedThreads(community: CommunityConnection): Promise<Paged<CheckedPost>> {
  return readList(community, 'pinned', {})
}

/** A host of the first release cannot search these, which is no fault of its. */
export async function searchGovernance(community: CommunityConnection, words: string): Promise<GovernanceFindings> {
  const hosts = community.access.hosts.urls
    .slice(0, limits.hostsAsked.value)
    .map((url) => new HostCalls(community, url))
  const answers = hosts.map((host) => host.json('search/governance', governanceMatchesSchema, { query: { q: words } }))
  const found = await Promise.any(answers).catch(() => ({ proposals: [], rules: [] }))
  for (const host of hosts) host.abandon()
  const view = community.view()
  const { rules } = view.settings
  return {
    proposals: found.proposals
      .slice(0, sizeOf({}))
      .flatMap((id) => view.proposal(id) ?? [])
      .filter((each) => !isWithheld(each, view)),
    rules: rules
      .map((text, index) => ({ number: index + 1, text }))
      .filter(({ number }) => found.rules.some((each) => each === number)),
  }
}

function readList(community: CommunityConnection, path: string, call: Call): Promise<Paged<CheckedPost>> {
  const checker = new Checker(community)
  return askOne(community, async (host) => {
    const { items, next } = await host.json(path, pagedSchema(postSchema), call)
    const copies = await checkClaims(checker, host.origin, items.slice(0, limits.pageItems.value))
    const posts = copies.map((copy) => judgeCopies(checker, [copy]))
    return { items: posts.filter(({ content, parent }) => content !== undefined && parent === undefined), next }
  })
}
