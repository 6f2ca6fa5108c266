import type { FC } from 'hono/jsx'
import type { ErrorKind, ForaError } from '../../protocol/errors.ts'
import { Page } from '../components/layout/page.tsx'
import { Shell } from '../components/layout/shell.tsx'
import type { PageContext } from '../page-context.ts'

const headings: Partial<Record<ErrorKind, string>> = {
  notFound: 'Nothing is here',
  invalid: 'That address does not work',
  unsupported: 'This host cannot do that',
  rateLimited: 'One moment',
  unavailable: 'Not ready yet',
}

/** Without an error it is a fault of the host's own. */
export const Trouble: FC<{ error?: ForaError; page?: PageContext }> = ({ error, page }) => {
  const title = (error && headings[error.kind]) ?? 'Something went wrong'
  const retries = error?.kind === 'unavailable'
  const body = (
    <div class="empty">
      <h1>{title}</h1>
      <p>{error?.message ?? 'This host failed to draw the page; its log says why. Nothing of yours is lost.'}</p>
      {retries && <p>This page tries again by itself.</p>}
      <a class="button" href={page?.to() ?? '/'}>
        To the front page
      </a>
    </div>
  )
  if (page !== undefined)
    return (
      <Page title={title} bare width="narrow">
        {body}
      </Page>
    )
  return (
    <Shell title={title}>
      <main class="wrap narrow">{body}</main>
    </Shell>
  )
}
