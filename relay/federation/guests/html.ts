import { decodeHTML, escapeUTF8 } from 'entities'
import xss, { type FilterXSS } from 'xss'
import { originOf } from '../../../protocol/activitystreams/ids.ts'
import { limits } from '../../../protocol/limits.ts'

const bareTags: readonly string[] = 'p br blockquote pre code em strong b i u s del sub sup ul ol li'.split(' ')

/** The package is CommonJS, and its types leave the class off the default export. */
const Filter = (xss as unknown as { FilterXSS: typeof FilterXSS }).FilterXSS

// No images: they would tell the guest's server who reads the post.
const filter = new Filter({
  allowList: { ...Object.fromEntries(bareTags.map((tag) => [tag, []])), a: ['href'] },
  css: false,
  onIgnoreTag: (tag, _html, { isClosing }) => (/^(h[1-6]|div|tr)$/.test(tag) ? (isClosing ? '</p>' : '<p>') : ''),
  onTagAttr(tag, name, value) {
    const href = tag === 'a' && name === 'href' ? decodeHTML(value) : ''
    return originOf(href) === undefined ? '' : `href="${escapeUTF8(href)}" rel="nofollow noopener noreferrer ugc"`
  },
})

/** Leaves text, simple formatting and links to the web, with every element closed. */
export function sanitise(html: string): string {
  return balance(filter.process(html))
}

/** For search and for terminals. Takes sanitised HTML. */
export function plainText(html: string): string {
  const broken = html.replace(/<br>|<\/li>/g, '\n').replace(/<\/(p|pre|blockquote|ul|ol)>/g, '\n\n')
  return decodeHTML(broken.replace(/<[^>]*>/g, ''))
    .replace(/\n{3,}/g, '\n\n')
    .trim()
}

/** An open link or a stray end tag would spill into the page. After the filter, every `<` begins a tag that it wrote. */
function balance(html: string): string {
  const open: string[] = []
  const closeFrom = (depth: number): string => open.splice(depth).reduce((ends, tag) => `</${tag}>${ends}`, '')
  const balanced = html.replace(/<(\/?)([a-z]+)([^>]*)>/g, (_, slash: string, tag: string, attributes: string) => {
    if (tag === 'br') return '<br>'
    if (slash !== '') return open.includes(tag) ? closeFrom(open.lastIndexOf(tag)) : ''
    const isStrayItem = tag === 'li' && !open.includes('ul') && !open.includes('ol')
    if (isStrayItem || open.length >= limits.guestHtmlDepth.value) return ''
    open.push(tag)
    return `<${tag}${attributes.replace(/ \/$/, '')}>`
  })
  return balanced + closeFrom(0)
}
