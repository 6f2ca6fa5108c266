// Reporting without an account, and without a script.
import type { Context } from 'hono'
import type { FC } from 'hono/jsx'
import { ForaError, statusOfKind } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { Card } from '../../components/blocks.tsx'
import { Field, Submit } from '../../components/forms.tsx'
import { Page } from '../../components/layout/page.tsx'
import { placePath, titleOf } from '../../components/posts/post.tsx'
import { type PageContext, usePage } from '../../page-context.ts'
import { respond } from '../../respond.tsx'
import { postOn } from './thread.tsx'

export const Report: FC<{ reason?: string; problem?: string; isSent?: boolean }> = ({ reason, problem, isSent }) => {
  const page = usePage()
  const [post, { contact }] = [postOn(page), page.host.config]
  return (
    <Page
      title={isSent ? 'Your report is in' : 'Report a post'}
      lead={<bdi>{titleOf(post)}</bdi>}
      back={['Back to the post', placePath(page, post)]}
      width="narrow"
      still
    >
      <Card id="report">
        {isSent ? (
          <p>The community’s enforcers and this host’s operator can now read it.</p>
        ) : (
          <form method="post" class="stack">
            <Field
              label="What is wrong with it?"
              name="reason"
              value={reason}
              rows={4}
              maxlength={limits.noteLength.value}
              hint="Only the enforcers and this host’s operator can read it. To get an answer, say how to reach you."
            />
            {problem && (
              <p class="outcome failed" role="alert">
                {problem}
              </p>
            )}
            <Submit>Send report</Submit>
          </form>
        )}
        {contact && (
          <p class="soft">
            If it is unlawful or urgent, also write to the operator: <a href={`mailto:${contact}`}>{contact}</a>
          </p>
        )}
      </Card>
    </Page>
  )
}

export async function takeReport(c: Context, page: PageContext): Promise<Response> {
  const { jobs, community, caller } = page
  // Or any site could have its visitors' browsers send reports, each from an address of its own.
  if (/^(cross|same)-site$/.test(c.req.header('sec-fetch-site') ?? '')) {
    throw new ForaError('forbidden', 'other_site', 'Send a report from this host’s own page.')
  }
  const typed = new URLSearchParams(await c.req.text()).get('reason') ?? ''
  try {
    jobs.posts.reportAsVisitor(community, postOn(page).id, typed, caller)
  } catch (error) {
    if (!(error instanceof ForaError) || error.kind === 'notFound') throw error
    return respond(c, <Report reason={typed} problem={error.message} />, page, statusOfKind[error.kind])
  }
  return respond(c, <Report isSent />, page)
}
