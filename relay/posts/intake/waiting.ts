import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import type { SignedObject } from '../../../protocol/objects/signed-object.ts'
import type { Community } from '../../watcher/communities.ts'
import type { Position } from '../storage/objects.ts'
import type { Scope, Store } from '../storage/store.ts'
import type { Source } from './admission.ts'

export interface Waiting {
  readonly position: Position
  readonly activity: unknown
  readonly source: Source
}

/** Keeps an object that cannot be judged yet. A full store refuses the new one, since the others were acknowledged. */
export function keepWaiting(scope: Scope, object: SignedObject, position: Position, source: Source, now: number): void {
  const { sql, community } = scope
  const { total, own, same } = sql.get(
    'SELECT count(*) AS total, total(sender = ?) AS own, total(position = ?) AS same FROM waiting_objects WHERE community = ?',
    ...[source.sender, position, community.id],
  ) as Record<'total' | 'own' | 'same', number>
  if (same > 0) return
  if (total >= limits.waitingObjects.value || own >= limits.waitingPerSender.value) {
    const message = 'This host cannot judge the object yet, and has no room to keep it. Try again soon, or elsewhere.'
    throw new ForaError('unavailable', 'waiting_full', message)
  }
  sql.run(
    'INSERT INTO waiting_objects VALUES (?, ?, ?, ?, ?, ?, ?)',
    ...[community.id, position, source.sender, JSON.stringify(source), object.seenHeight ?? 0, now],
    JSON.stringify(object.activity),
  )
}

/** Drops what has waited too long, and lists what the host has now read far enough to judge. */
export function dueObjects({ sql }: Store, community: Community, now: number): Waiting[] {
  const expiry = now - limits.waitingSeconds.value * 1000
  sql.run('DELETE FROM waiting_objects WHERE community = ? AND since < ?', community.id, expiry)
  return sql
    .all<Record<keyof Waiting, string>>(
      'SELECT position, activity, source FROM waiting_objects WHERE community = ? AND height <= ? ORDER BY position',
      community.id,
      community.log.complete?.height ?? 0,
    )
    .map(({ position, activity, source }) => ({ position, activity: JSON.parse(activity), source: JSON.parse(source) }))
}

export function stopWaiting({ sql }: Store, community: Community, position: Position): void {
  sql.run('DELETE FROM waiting_objects WHERE community = ? AND position = ?', community.id, position)
}
