import { ForaError, quoted } from '../../../protocol/errors.ts'
import type { Block } from '../../../protocol/log.ts'
import { numberKey } from '../../../protocol/records.ts'
import { day, instantOf } from '../../../protocol/time.ts'
import type { Community } from '../../../relay/watcher/communities.ts'

/** The height that a reader means by a height, a date (its end, in UTC) or a date and time. */
export function heightOf(community: Community, text: string): number {
  const { founded } = community.view().summary
  const head = community.log.complete ?? founded
  const refuse = (reason: string): ForaError => new ForaError('invalid', 'invalid_moment', `${quoted(text)} ${reason}.`)
  const asked = text.trim()
  if (/^\d{1,15}$/.test(asked)) {
    if (Number(asked) >= founded.height && Number(asked) <= head.height) return Number(asked)
    throw refuse(`is outside the community’s history, which runs from height ${founded.height} to ${head.height}`)
  }
  const [, date, clock] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::\d\d)?(?:Z| UTC)?)?$/.exec(asked) ?? []
  const start = new Date(`${date}T${clock ?? '00:00'}Z`)
  // Date rolls 30 February over into March.
  if (date === undefined || start.toJSON()?.slice(0, 10) !== date)
    throw refuse('is neither a date such as 2026-01-31 nor a height')
  const end = instantOf(start.getTime()) + (clock === undefined ? day : 60)
  const [last] =
    end > 0 ? community.view().records.list('versionByTime', { after: numberKey(end), reverse: true, limit: 1 }) : []
  if (last === undefined) throw refuse('is before the community was founded')
  return last.height
}

/** The last block up to a height in which anything happened. */
export function blockAt(community: Community, height: number): Block {
  const [entry] = community.log.entries({ after: community.log.cursorAt(height).seq - 1, limit: 1 })
  return entry ?? community.view().summary.founded
}
