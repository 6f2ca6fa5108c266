// What a guest wrote, in whatever way their server wrote it down.
import { decodeHTMLStrict, escapeUTF8 } from 'entities'
import {
  fileOf,
  isNode,
  type Node,
  nodesOf,
  stringOf,
  textOf,
  timeOf,
  typesOf,
  valuesOf,
} from '../../../protocol/activitystreams/values.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { imageTypes } from '../../../protocol/objects/statements.ts'
import { formatInstant } from '../../../protocol/time.ts'
import type { GuestPost } from '../../posts/indexing/guest-post.ts'
import { withTitle } from '../activities/builders.ts'
import { plainText, sanitise } from './html.ts'

export type GuestContent = Pick<GuestPost, 'title' | 'warning' | 'text' | 'html' | 'pictures'>

type Picture = NonNullable<GuestPost['pictures']>[number]

export function contentOf(node: Node, type: string | undefined): GuestContent {
  const title = line(textOf(node, 'name') ?? stringOf(node.title))
  const summary = line(summaryOf(node))
  // On a Note the summary is a content warning; elsewhere it is an abstract, unless marked sensitive.
  const isSensitive = valuesOf(node.sensitive).includes(true)
  const warns = type === 'Note' || type === 'Question' || isSensitive

  const pictures: Picture[] = []
  const take = (url: string, alt: string, mediaType = 'image/*'): boolean =>
    pictures.some((known) => known.url === url) ||
    (pictures.length < limits.guestPictures.value && pictures.push({ url, mediaType, alt: line(alt) ?? '' }) > 0)
  const written = bodyOf(node, title) || (warns ? '' : paragraph(summary))
  const whole = written + pollOf(node) + (type === 'Event' ? eventOf(node) : '') + attachmentsOf(node, take)
  if (whole.length > limits.guestHtmlLength.value) {
    throw new ForaError('tooLarge', 'too_large', `The post is over ${limits.guestHtmlLength.value} characters.`)
  }
  const html = sanitise(whole, take)
  const described = pictures.map(({ url, alt }) => `${alt || 'A picture'}: ${url}`)
  return {
    title,
    warning: warns ? (summary ?? (isSensitive ? 'Marked as sensitive' : undefined)) : undefined,
    text: [plainText(html), ...described].filter(Boolean).join('\n\n'),
    html,
    pictures: pictures.length > 0 ? pictures : undefined,
  }
}

/**
 * The standard says HTML, and GoToSocial sends that; Mastodon and snac send what was typed. So it is HTML only if it
 * closes an element that such a server makes, and escaped text only if nothing in it lacks an escape.
 */
function summaryOf(node: Node): string | undefined {
  const summary = textOf(node, 'summary')?.slice(0, limits.guestHtmlLength.value)
  if (summary === undefined) return undefined
  if (/<\/(p|a|span|strong|em|code|del)>/.test(summary)) return plainText(sanitise(summary))
  return /<[a-z]|&(?!#?\w+;)\w/i.test(summary) ? summary : decodeHTMLStrict(summary)
}

function bodyOf(node: Node, title: string | undefined): string {
  const content = textOf(node, 'content') ?? ''
  if (!(stringOf(node.mediaType) ?? 'text/html').startsWith('text/html')) return paragraph(content)
  // Another community's host repeats the title, for servers that show none.
  const heading = withTitle(title, '')
  return content.startsWith(heading) ? content.slice(heading.length) : content
}

function pollOf({ oneOf, anyOf }: Node): string {
  const options = nodesOf(oneOf ?? anyOf)
    .slice(0, limits.guestPollOptions.value)
    .map((option) => {
      const [votes] = valuesOf(nodesOf(option.replies)[0]?.totalItems)
      const tally = Number.isSafeInteger(votes) ? ` (${votes} ${votes === 1 ? 'vote' : 'votes'})` : ''
      return `<li>${escapeUTF8(line(textOf(option, 'name')) ?? '')}${tally}</li>`
    })
  return options.length === 0 ? '' : `<p>Poll:</p><ul>${options.join('')}</ul>`
}

function eventOf(node: Node): string {
  const start = timeOf(node.startTime)
  const place = line(textOf(nodesOf(node.location)[0] ?? {}, 'name'))
  return (
    paragraph(start === undefined ? undefined : `When: ${formatInstant(start)}`) + paragraph(place && `Where: ${place}`)
  )
}

/** Pictures are taken, and any other file becomes a link. */
function attachmentsOf(node: Node, take: (url: string, alt: string, mediaType?: string) => boolean): string {
  const links = valuesOf(node.attachment)
    .slice(0, limits.guestAttachments.value)
    .map((attachment) => {
      const details = isNode(attachment) ? attachment : {}
      const [url, name = '', mediaType] = [
        fileOf(attachment),
        line(textOf(details, 'name')),
        stringOf(details.mediaType),
      ]
      const isPicture =
        mediaType === undefined ? typesOf(details).includes('Image') : imageTypes.some((known) => known === mediaType)
      if (url === undefined || (isPicture && take(url, name, mediaType))) return ''
      return `<p><a href="${escapeUTF8(url)}">${escapeUTF8(name || url)}</a></p>`
    })
  return links.join('')
}

function paragraph(text: string | undefined): string {
  return text ? `<p>${escapeUTF8(text).replace(/\r?\n/g, '<br>')}</p>` : ''
}

function line(text: string | undefined): string | undefined {
  return text?.slice(0, limits.guestLineLength.value).replace(/\s+/g, ' ').trim() || undefined
}
