import { raw } from 'hono/html'
import type { Child, FC, PropsWithChildren } from 'hono/jsx'
import { formatDuration, formatInstant, type Instant, minute } from '../../protocol/time.ts'
import { renderMarkdown } from '../../relay/posts/markdown.ts'
import { useScene } from '../scene.ts'

const dates = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' })

export function formatDate(at: Instant): string {
  return `${dates.format(at * 1000)} UTC`
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}

export function excerpt(text: string, length: number): string {
  const line = text
    .slice(0, length * 4)
    .replace(/\s+/g, ' ')
    .trim()
  return line.length <= length
    ? line
    : `${[...line]
        .slice(0, length)
        .join('')
        .replace(/ \S{0,20}$/, '')}…`
}

export const Dated: FC<{ at: Instant }> = ({ at }) => <time datetime={formatInstant(at)}>{formatDate(at)}</time>

/** `3 hours ago`, `in 2 days`. */
export const When: FC<{ at: Instant }> = ({ at }) => {
  const ahead = at - useScene().now
  const length = formatDuration(Math.abs(ahead), 1)
  const words =
    ahead >= minute ? `in ${length}` : ahead > 0 ? 'in a moment' : ahead > -minute ? 'just now' : `${length} ago`
  return (
    <time datetime={formatInstant(at)} title={formatDate(at)}>
      {words}
    </time>
  )
}

/** Takes only what the host has rendered or sanitised itself. Writers' headings become paragraphs, to keep the page's outline. */
export const Prose: FC<{ html: string }> = ({ html }) => (
  <div class="prose" dir="auto">
    {raw(
      html
        .replace(/<h[1-6]>/g, '<p class="heading">')
        .replace(/<\/h[1-6]>/g, '</p>')
        .replaceAll('<pre>', '<pre tabindex="0">'),
    )}
  </div>
)

export const Markdown: FC<{ text: string }> = ({ text }) => <Prose html={renderMarkdown(text)} />

/** A link to an address that someone else chose. Anything but a web address stays text. */
export const Outside: FC<PropsWithChildren<{ href: string }>> = ({ href, children }) =>
  /^https?:\/\//i.test(href) ? (
    <a href={href} rel="nofollow noopener noreferrer ugc">
      {children}
    </a>
  ) : (
    <span>{children}</span>
  )

export const Empty: FC<PropsWithChildren<{ title: string }>> = ({ title, children }) => (
  <div class="empty">
    <strong>{title}</strong>
    {children && <p>{children}</p>}
  </div>
)

export const Facts: FC<{ rows: readonly (readonly [string, Child])[] }> = ({ rows }) => (
  <dl class="facts">
    {rows.map(([label, value]) => (
      <div>
        <dt>{label}</dt>
        <dd>{value}</dd>
      </div>
    ))}
  </dl>
)

export const Card: FC<PropsWithChildren<{ title?: string; id?: string; more?: Child }>> = ({
  title,
  id,
  more,
  children,
}) => (
  <section class="card" id={id}>
    {title && (
      <div class="card-head">
        <h2>{title}</h2>
        {more}
      </div>
    )}
    {children}
  </section>
)

export const Copyable: FC<{ text: string; label: string }> = ({ text, label }) => (
  <div class="copyable">
    <code>{text}</code>
    <button type="button" class="small needs-script" data-copy={text} aria-label={`Copy ${label}`}>
      Copy
    </button>
  </div>
)
