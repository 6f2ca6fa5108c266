import type { HostContext } from '../context.ts'
import { scrub } from '../database/scrub.ts'
import { Loop } from '../loop.ts'
import type { Takedown } from '../media/takedowns.ts'
import { eraseFile } from '../media/uses.ts'
import { findRow, type PostRow } from './indexing/post-index.ts'
import { reindexPost } from './indexing/reindex.ts'
import type { Write } from './indexing/writer.ts'
import type { Scope, Store } from './storage/store.ts'

/** Other jobs drop their copies a moment after an erasure, so the write-ahead log is emptied for this many rounds. */
const roundsAfterErasure = 5
/** For what lapses unannounced, such as an object that waited in vain. */
const roundsBetweenScrubs = 300

/** Erases what falls due with time or by the operator's word, and leaves no trace of any erasure in the files. */
export function createEraser({ db, log, communities, events }: HostContext, store: Store, write: Write): Loop {
  const { sql } = store

  function eraseRemoved(): void {
    const waiting = sql.all<{ did: string; due: number }>(
      `SELECT did, min(erases_at) AS due FROM posts INDEXED BY posts_to_erase CROSS JOIN logs ON logs.id = community
       WHERE erases_at IS NOT NULL GROUP BY community`,
    )
    for (const { did, due } of waiting) {
      const community = communities.find(did)
      const time = community?.log.complete?.time ?? 0
      if (community === undefined || time < due) continue
      write(community, (scope) => {
        const text = 'SELECT * FROM posts WHERE community = ? AND erases_at <= ? LIMIT 100'
        for (const row of sql.all<PostRow>(text, community.id, time)) reindexPost(scope, row, true)
      })
      noteErasure()
    }
  }

  /** `fora takedown` writes them from another process. */
  function applyTakedowns(): void {
    for (const takedown of sql.all<Takedown>('SELECT * FROM takedowns WHERE NOT applied')) {
      const holders = 'SELECT did FROM logs CROSS JOIN posts ON community = logs.id AND posts.id = ?'
      for (const did of sql.values<string>(holders, takedown.target)) {
        const community = communities.find(did)
        if (community !== undefined) write(community, (scope) => takeDownPost(scope, takedown))
      }
      sql.transaction(() => eraseFile(sql, takedown.target))
      noteErasure()
      if (scrub(db)) sql.run('UPDATE takedowns SET applied = 1 WHERE target = ?', takedown.target)
    }
  }

  let [roundsToScrub, round] = [1, 0]
  function noteErasure(): void {
    roundsToScrub = roundsAfterErasure
  }
  events.on('erasure', noteErasure)
  store.objects.onErasure(noteErasure)
  store.changes.onWithdrawal(noteErasure)
  return new Loop({
    name: 'erasing',
    log,
    everyMs: 1000,
    run() {
      applyTakedowns()
      eraseRemoved()
      if (++round % roundsBetweenScrubs === 0) roundsToScrub ||= 1
      if (roundsToScrub > 0 && scrub(db)) roundsToScrub--
    },
  })
}

function takeDownPost(scope: Scope, { target, reason, time }: Takedown): void {
  const { sql } = scope
  const row = findRow(scope, target) as PostRow
  const files = sql.values<string>('SELECT hash FROM image_uses WHERE author = ? AND subject = ?', row.author, target)
  for (const hash of files) {
    sql.run('INSERT OR IGNORE INTO takedowns VALUES (?, ?, ?, ?, 1)', hash, reason, time, target)
    eraseFile(sql, hash)
  }
  reindexPost(scope, row, true)
}
