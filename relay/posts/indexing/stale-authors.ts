import { setImmediate } from 'node:timers/promises'
import { isGuestBanned } from '../../../protocol/objects/guests.ts'
import type { Community } from '../../watcher/communities.ts'
import type { AuthorRow } from '../storage/authors.ts'
import type { Scope } from '../storage/store.ts'
import { indexGovernance } from './governance-index.ts'
import type { PostRow } from './post-index.ts'
import { reindexPost, reindexSubject } from './reindex.ts'
import type { Write } from './writer.ts'

/** Subjects judged in one transaction, between which requests are served. */
const stepSize = 200

/** Judges again all that was said by authors whose standing has changed. After a crash it redoes one author at most. */
export async function review(community: Community, write: Write, signal?: AbortSignal): Promise<void> {
  let unfinished: { author: AuthorRow; from: string } | undefined
  const step = (scope: Scope): boolean => {
    for (let room = stepSize; room > 0; ) {
      const { author = scope.authors.nextStale(community), from = '' } = unfinished ?? {}
      if (author === undefined) return false
      const judge = author.guest === null ? judgeMember : judgeGuest
      const subjects = judge(scope, author, from, room)
      unfinished = subjects.length === room ? { author, from: `${subjects.at(-1)}\u0001` } : undefined
      if (unfinished === undefined) scope.authors.markJudged(author)
      room -= Math.max(1, subjects.length)
    }
    return true
  }
  while (!signal?.aborted && write(community, (scope) => indexGovernance(scope) || step(scope))) await setImmediate()
}

function judgeMember(scope: Scope, author: AuthorRow, from: string, limit: number): string[] {
  const subjects = scope.objects.subjects(author.id, from, limit)
  for (const subject of subjects) reindexSubject(scope, author.id, subject, true)
  return subjects
}

function judgeGuest(scope: Scope, author: AuthorRow, from: string, limit: number): string[] {
  const counts = Number(!isGuestBanned(scope.view, author.name))
  scope.sql.run('UPDATE statements SET counts = ? WHERE author = ? AND counts != ?', counts, author.id, counts)
  const text = 'SELECT * FROM posts WHERE guest AND author = ? AND id >= ? ORDER BY id LIMIT ?'
  const rows = scope.sql.all<PostRow>(text, author.id, from, limit)
  for (const row of rows) reindexPost(scope, row, true)
  return rows.map(({ id }) => id)
}
