import type { FC } from 'hono/jsx'
import { usePage } from '../page-context.ts'
import { Card, Copyable } from './blocks.tsx'

export const FeedLinks: FC = () => {
  const { group } = usePage().community.urls
  return (
    <Card id="feeds" title="In your calendar or feed reader">
      <p>Subscribe to this in your calendar, to see when votes close.</p>
      <Copyable text={`${group}/deadlines.ics`} label="the calendar’s address" />
      <p>Add this to a feed reader, to get each decision.</p>
      <Copyable text={`${group}/decisions.atom`} label="the feed’s address" />
    </Card>
  )
}
