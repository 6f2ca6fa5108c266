import { limits } from '../../protocol/limits.ts'
import type { Objects, Position } from '../posts/storage/objects.ts'
import type { Community } from '../watcher/communities.ts'

export interface Batch {
  /** As JSON. */
  readonly activities: string[]
  /** How many of the positions were dealt with. */
  readonly covered: number
}

/** Leaves room for the JSON around the objects. */
const budget: number = limits.batchBytes.value - 1024

/** The objects at the first of these positions, as many as fit into one exchange. */
export function readBatch(objects: Objects, community: Community, positions: readonly Position[]): Batch {
  const activities: string[] = []
  let [covered, bytes] = [0, 0]
  for (const position of positions.slice(0, limits.batchObjects.value)) {
    const activity = objects.rowAt(community, position)?.activity
    if (activity !== undefined) {
      bytes += Buffer.byteLength(activity) + 1
      if (bytes > budget) break
      activities.push(activity)
    }
    covered++
  }
  return { activities, covered }
}
