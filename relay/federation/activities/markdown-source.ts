import type { PostContent } from '../../../protocol/objects/answers.ts'
import type { LinkTo } from '../../posts/reading/markdown.ts'
import { findReferences } from '../../posts/reading/references.ts'

/** Code and links, roughly: what is passed over only stays text. */
const verbatim = /(```[\s\S]*?```|~~~[\s\S]*?~~~|`[^`]*`|^(?: {4}|\t).*|\[[^[\]]*\]\([^()]*\)|https?:\S+|\\.)/m

/**
 * Lemmy shows a post's Markdown and not its HTML. It has no warnings, and shows one attachment of a first post, so
 * those go into the text.
 */
export function markdownSource(
  { text, warning, images, documents = [] }: PostContent,
  isFirst: boolean,
  linkTo: LinkTo,
): string {
  const files = [
    ...images.map(({ url, alt }) => `![${asText(alt)}](${url})`),
    ...documents.map(({ url, name }) => `[${asText(name)}](<${url}>)`),
  ]
  const body = [linkHandles(text, linkTo), ...(isFirst ? files.slice(1) : [])].join('\n\n')
  if (!warning) return body
  const fence = ':'.repeat(Math.max(2, ...(body.match(/:{3,}/g) ?? []).map(({ length }) => length)) + 1)
  return `${fence} spoiler ${warning.replace(/\s+/g, ' ')}\n${body}\n${fence}`
}

function asText(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[[\]\\`*_<]/g, '\\$&')
}

/** A bare handle means nothing on another server. Lemmy finds whole addresses by itself. */
function linkHandles(text: string, linkTo: LinkTo): string {
  const link = (part: string): string =>
    findReferences(part).reduceRight((linked, reference) => {
      const { kind, written, index } = reference
      const href = kind === 'handle' ? linkTo(reference) : undefined
      return href === undefined
        ? linked
        : `${linked.slice(0, index)}[${written}](${href})${linked.slice(index + written.length)}`
    }, part)
  return text.includes('@')
    ? text
        .split(verbatim)
        .map((part, index) => (index % 2 === 0 ? link(part) : part))
        .join('')
    : text
}
