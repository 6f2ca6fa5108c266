import { decodeHTML, escapeUTF8 } from 'entities'
import xss, { type FilterXSS } from 'xss'
import { originOf } from '../../../protocol/activitystreams/ids.ts'
import { limits } from '../../../protocol/limits.ts'

const bareTags: readonly string[] =
  'p br blockquote pre code em strong b i u s del sub sup ul ol li details summary'.split(' ')

/** The package is CommonJS, and its types leave the class off the default export. */
const Filter = (xss as unknown as { FilterXSS: typeof FilterXSS }).FilterXSS

const filter = new Filter({
  allowList: { ...Object.fromEntries(bareTags.map((tag) => [tag, []])), a: ['href'], img: ['src', 'alt'] },
  css: false,
  onIgnoreTag: (tag, _html, { isClosing }) => {
    if (/^t[dh]$/.test(tag)) return isClosing ? ' ' : '| '
    return /^(h[1-6]|div|tr)$/.test(tag) ? (isClosing ? '</p>' : '<p>') : ''
  },
  onTagAttr(tag, name, value) {
    const text = decodeHTML(value)
    if (tag === 'img')
      return name === 'alt' || (name === 'src' && originOf(text)) ? `${name}="${escapeUTF8(text)}"` : ''
    return tag === 'a' && name === 'href' && originOf(text) ? linkTo(text) : ''
  },
})

const linkTo = (url: string): string => `href="${escapeUTF8(url)}" rel="nofollow noopener noreferrer ugc"`

/** Takes a picture out of the text, and says whether it did. */
export type TakePicture = (url: string, alt: string) => boolean

/**
 * Leaves text, simple formatting and links to the web, with every element closed. A picture that is not taken becomes
 * a link: loaded from the guest's server, it would tell that server who reads the post.
 */
export function sanitise(html: string, takePicture?: TakePicture): string {
  return balance(filter.process(html), takePicture)
}

/** For search and for terminals. Takes sanitised HTML. */
export function plainText(html: string): string {
  const broken = html.replace(/<br>|<\/li>/g, '\n').replace(/<\/(p|pre|blockquote|ul|ol|summary)>/g, '\n\n')
  return decodeHTML(broken.replace(/<[^>]*>/g, ''))
    .replace(/\n{3,}/g, '\n\n')
    .trim()
}

/** An open link or a stray end tag would spill into the page. After the filter, every `<` begins a tag that it wrote. */
function balance(html: string, takePicture: TakePicture | undefined): string {
  const open: string[] = []
  const closeFrom = (depth: number): string => open.splice(depth).reduce((ends, tag) => `</${tag}>${ends}`, '')
  const balanced = html.replace(/<(\/?)([a-z]+)([^>]*)>/g, (_, slash: string, tag: string, attributes: string) => {
    if (tag === 'br') return '<br>'
    if (tag === 'img') {
      const [url, alt = ''] = [/ src="([^"]*)"/, / alt="([^"]*)"/]
        .map((pattern) => pattern.exec(attributes)?.[1])
        .map((value) => value && decodeHTML(value))
      // One inside a spoiler stays there.
      if (!url || (!open.includes('details') && takePicture?.(url, alt))) return ''
      const label = escapeUTF8(alt || 'A picture')
      return open.includes('a') ? label : `<a ${linkTo(url)}>${label}</a>`
    }
    if (slash !== '') return open.includes(tag) ? closeFrom(open.lastIndexOf(tag)) : ''
    const isStrayItem = tag === 'li' && !open.includes('ul') && !open.includes('ol')
    if (isStrayItem || open.length >= limits.guestHtmlDepth.value) return ''
    open.push(tag)
    return `<${tag}${attributes.replace(/ \/$/, '')}>`
  })
  return balanced + closeFrom(0)
}
