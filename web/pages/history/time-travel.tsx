import type { Context } from 'hono'
import type { FC } from 'hono/jsx'
import { ForaError } from '../../../protocol/errors.ts'
import { Page } from '../../components/layout/page.tsx'
import { numberIn, type PageContext, textIn } from '../../page-context.ts'
import { respond } from '../../respond.tsx'
import { Comparison } from './comparison.tsx'
import { differencesBetween } from './differences.ts'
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

export const compare: Answer = retrying(CompareForm, (c, page) => {
  const { community, view, url, head } = page
  const heights = [textIn(url, 'from') ?? `${view.summary.founded.height}`, textIn(url, 'to') ?? `${head.height}`].map(
    (text) => heightOf(community, text),
  )
  const [from, until] = [Math.min(...heights), Math.max(...heights)]
  const differences = differencesBetween(community, from, until, numberIn(url, 'after'))
  return respond(c, <Comparison from={from} until={until} differences={differences} />, page)
})
