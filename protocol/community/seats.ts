import type { Did } from '../did.ts'
import type { Instant } from '../time.ts'
import type { CommunityView } from './view.ts'

/** The move of a member's seat to a new identity, while they can still cancel it. */
export function pendingSeatMove(view: CommunityView, seat: Did): { to: Did; validFrom: Instant } | undefined {
  for (const { member, effect, validFrom } of view.pendingChanges())
    if (member === seat && typeof effect === 'object' && 'move' in effect) return { to: effect.move.to, validFrom }
  return undefined
}
