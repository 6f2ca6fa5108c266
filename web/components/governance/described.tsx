import type { FC } from 'hono/jsx'
import { describeTarget } from '../../../protocol/community/describe-actions.ts'
import { formatInstant } from '../../../protocol/time.ts'
import { usePage } from '../../page-context.ts'
import { Dated } from '../times.tsx'

interface Fields {
  readonly of?: string
  readonly target?: string
  readonly validFrom?: number
  readonly noticeUntil?: number
}

/** The protocol's words for an action or a change, with a link where they name a post, and a date where a timestamp. */
export const Described: FC<{ words: string; fields: object }> = ({ words, fields }) => {
  const { jobs, community, view, to } = usePage()
  const { of, target = '', noticeUntil, validFrom = noticeUntil } = fields as Fields
  if (validFrom !== undefined && words.includes(formatInstant(validFrom))) {
    const [before, after] = words.split(formatInstant(validFrom))
    return (
      <>
        {before}
        <Dated at={validFrom} />
        {after}
      </>
    )
  }
  const name = describeTarget('post', target, view)
  const start = of === 'post' ? words.indexOf(name) : -1
  if (start === -1) return <>{words}</>
  const author = jobs.posts.read.authorOf(community, target)
  return (
    <>
      {words.slice(0, start)}
      <a href={to(`/posts/${encodeURIComponent(target)}`)}>
        {start === 0 ? 'A' : 'a'} post{author && ` by ${author.handle}`}
      </a>
      {words.slice(start + name.length)}
    </>
  )
}
