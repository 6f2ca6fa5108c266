import type { CommunityRecords } from '../../../protocol/community/records.ts'
import type { CommunityView } from '../../../protocol/community/view.ts'
import { guestThreadsOf } from '../../../protocol/objects/guests.ts'
import { proposalPostId } from '../../../protocol/objects/ids.ts'
import type { HostContext } from '../../context.ts'
import { unbanFiles } from '../../media/bans.ts'
import type { Community } from '../../watcher/communities.ts'
import { type Scope, type Store, scopeOf } from '../storage/store.ts'
import { findRow } from './post-index.ts'
import { reindexPost, reindexReplies } from './reindex.ts'

/** Runs work in one durable transaction, on tables that have first been told what the log has changed. */
export type Write = <Result>(community: Community, work: (scope: Scope) => Result) => Result

export function createWriter({ now, events }: Pick<HostContext, 'now' | 'events'>, store: Store): Write {
  const { sql } = store
  const changeCount = (): unknown => sql.value('SELECT total_changes()')
  return (community, work) => {
    const before = changeCount()
    const result = sql.inTransaction(() => {
      const scope = scopeOf(store, community)
      followLog(scope, now())
      return work(scope)
    })
    if (changeCount() !== before) events.emit('posts', community.did)
    return result
  }
}

/** Compares the records at two heights, so it holds for every kind of log entry, also those of later releases. */
function followLog(scope: Scope, now: number): void {
  const { sql, community, authors, view } = scope
  const height = community.log.complete?.height ?? 0
  const seen = sql.value<number>('SELECT height FROM post_cursors WHERE community = ?', community.id)
  if (seen === undefined) sql.run('INSERT INTO post_cursors VALUES (?, ?, ?)', community.id, height, now)
  if (seen === undefined || seen >= community.log.lastHeight) return
  sql.run('UPDATE post_cursors SET height = ? WHERE community = ?', height, community.id)

  const old = community.view(seen)
  const differs = (part: (of: CommunityView) => unknown): boolean =>
    JSON.stringify(part(old)) !== JSON.stringify(part(view))
  if (differs((of) => [of.settings.contentKinds, of.summary.dissolved])) authors.markStale(community, 'members')
  if (
    differs((of) => [
      of.settings.parameters.guestReplies,
      guestThreadsOf(of),
      ...of.records.canonicalList('blockedDomain'),
    ])
  ) {
    authors.markStale(community, 'guests')
  }
  for (const { did, status, ended } of community.log.putSince('member', seen)) {
    const before = old.member(did)
    if (before?.status !== status || before.ended?.time !== ended?.time) authors.markStale(community, { name: did })
  }
  for (const { of, target } of changed(old, view, 'ban', (ban) => `${ban.of} ${ban.target}`)) {
    if (of === 'guest') authors.markStale(community, { name: target })
    if (of === 'post' && view.ban(of, target) === undefined) unbanFiles(sql, { community: community.id, post: target })
    const row = of === 'post' ? findRow(scope, target) : undefined
    if (row !== undefined) reindexPost(scope, row, true)
  }
  for (let id = old.summary.proposals + 1; id <= view.summary.proposals; id++) {
    reindexReplies(scope, proposalPostId(id), true)
  }
}

/** The records that one view has and the other lacks, as far as `essence` tells them apart. */
function changed<Kind extends keyof CommunityRecords>(
  one: CommunityView,
  other: CommunityView,
  kind: Kind,
  essence: (record: CommunityRecords[Kind]) => string,
): CommunityRecords[Kind][] {
  const lists = [one, other].map((view) => [...view.records.canonicalList(kind)].join(''))
  if (lists[0] === lists[1]) return []
  const unmatched = new Map<string, CommunityRecords[Kind]>()
  for (const record of lists.flatMap((list) => JSON.parse(list) as CommunityRecords[Kind][])) {
    if (!unmatched.delete(essence(record))) unmatched.set(essence(record), record)
  }
  return [...unmatched.values()]
}
