import type { Context } from 'hono'
import type { FC } from 'hono/jsx'
import { LRUCache } from 'lru-cache'
import { compareViews, type Difference } from '../../../protocol/community/compare.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { minute } from '../../../protocol/time.ts'
import type { HostContext } from '../../../relay/context.ts'
import { createRateLimit } from '../../../relay/http/rate-limit.ts'
import { Page } from '../../components/layout/page.tsx'
import { type PageContext, textIn } from '../../page-context.ts'
import { respond } from '../../respond.tsx'
import { Comparison } from './comparison.tsx'
import { CompareForm, TravelForm } from './moment-forms.tsx'
import { heightOf } from './moments.ts'

type Answer = (c: Context, page: PageContext) => Promise<Response> | Response

/** Shows the form again, with what was typed, when a moment cannot be read. */
function retrying(Form: FC<{ problem: string }>, answer: Answer): Answer {
  return (c, page) => {
    try {
      return answer(c, page)
    } catch (error) {
      if (!(error instanceof ForaError) || error.code !== 'invalid_moment') throw error
      return respond(
        c,
        <Page title="History" section="history" width="narrow">
          <Form problem={error.message} />
        </Page>,
        page,
        400,
      )
    }
  }
}

export const travel: Answer = retrying(TravelForm, (c, { community, url, to }) =>
  c.redirect(to(`/history/${heightOf(community, textIn(url, 'when') ?? '')}`)),
)

const fewEntries = 500

/** Comparing distant moments reads both states whole, so that is rationed, and the result kept for its further pages. */
export function createComparing(host: HostContext): Answer {
  const ration = createRateLimit(limits.comparisons, minute, host.now)
  const kept = new LRUCache<string, Difference[]>({ maxSize: 100_000, sizeCalculation: (list) => list.length + 100 })
  return retrying(CompareForm, (c, page) => {
    const { community, view, url, head, caller } = page
    const heights = [
      textIn(url, 'from') ?? `${view.summary.founded.height}`,
      textIn(url, 'to') ?? `${head.height}`,
    ].map((text) => heightOf(community, text))
    const [from, until] = [Math.min(...heights), Math.max(...heights)]
    const [first, last] = [community.log.cursorAt(from).seq, community.log.cursorAt(until).seq]
    const key = [community.id, first, last].join()
    let differences = kept.get(key)
    if (differences === undefined) {
      const between =
        last - first <= fewEntries ? community.log.entries({ after: first, limit: last - first }) : undefined
      if (between === undefined) ration(caller)
      differences = compareViews(community.view(from), community.view(until), between)
      kept.set(key, differences)
    }
    return respond(c, <Comparison from={from} until={until} differences={differences} />, page)
  })
}
