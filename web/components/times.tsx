import type { FC } from 'hono/jsx'
import { formatDuration, formatInstant, type Instant, minute } from '../../protocol/time.ts'
import { usePage } from '../page-context.ts'

const dates = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' })

function formatDate(at: Instant): string {
  return `${dates.format(at * 1000)} UTC`
}

export const Dated: FC<{ at: Instant }> = ({ at }) => <time datetime={formatInstant(at)}>{formatDate(at)}</time>

/** `3 hours ago`, `in 2 days`. */
export const When: FC<{ at: Instant }> = ({ at }) => {
  const ahead = at - usePage().now
  const length = formatDuration(Math.abs(ahead), 1)
  const words =
    ahead >= minute ? `in ${length}` : ahead > 0 ? 'in a moment' : ahead > -minute ? 'just now' : `${length} ago`
  return (
    <time datetime={formatInstant(at)} title={formatDate(at)}>
      {words}
    </time>
  )
}
