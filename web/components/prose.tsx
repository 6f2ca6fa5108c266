import { raw } from 'hono/html'
import type { FC, PropsWithChildren } from 'hono/jsx'
import { renderMarkdown } from '../../relay/posts/reading/markdown.ts'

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
