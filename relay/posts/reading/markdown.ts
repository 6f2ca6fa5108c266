import MarkdownIt, { type StateCore, type Token } from 'markdown-it'
import { limits } from '../../../protocol/limits.ts'
import { findReferences, type Reference } from './references.ts'
import { boundedTables } from './tables.ts'

/** Where a mention or a hashtag leads. One that leads nowhere stays text. */
export type LinkTo = (reference: Reference) => string | undefined

/** Each once, in lower case. Those past the limits, or in code or a link's text, are not among them. */
export interface References {
  /** `ada` */
  readonly handles: string[]
  /** `sam@other.example` */
  readonly accounts: string[]
  readonly hashtags: string[]
}

// Images are off, because one from elsewhere tells its server who reads; `![alt](url)` stays a link. Link
// references are off, because with them a short text can make a huge page.
const markdown = new MarkdownIt({ html: false, linkify: true, breaks: true }).disable(['image', 'reference'])

markdown.linkify.set({ fuzzyLink: false, fuzzyEmail: false })
markdown.validateLink = (url) => /^(https?:\/\/|mailto:)/i.test(url)
markdown.renderer.rules.link_open = (tokens, index, options, _env, renderer) => {
  tokens[index]?.attrJoin('rel', 'nofollow noopener noreferrer ugc')
  return renderer.renderToken(tokens, index, options)
}
markdown.use(boundedTables)
// Before escapes are joined to the text around them, so that `\@ada` mentions nobody.
markdown.core.ruler.before('text_join', 'references', linkReferences)

/** HTML that is safe to put in a page: no raw HTML, no script addresses, nothing that loads by itself. */
export function renderMarkdown(text: string, linkTo?: LinkTo): string {
  return markdown.render(text, { linkTo }).trim()
}

export function referencesIn(text: string): References {
  const found = { handle: new Set<string>(), account: new Set<string>(), hashtag: new Set<string>() }
  const linkTo: LinkTo = ({ kind, name }) => void found[kind].add(name)
  if (/[@#]/.test(text)) markdown.parse(text, { linkTo })
  return { handles: [...found.handle], accounts: [...found.account], hashtags: [...found.hashtag] }
}

function linkReferences(state: StateCore): void {
  const { linkTo } = state.env as { linkTo?: LinkTo }
  if (linkTo === undefined || !/[@#]/.test(state.src)) return
  const limited = withinLimits(linkTo)
  for (const block of state.tokens) {
    let isInLink = false
    block.children &&= block.children.flatMap((token) => {
      if (token.type === 'link_open' || token.type === 'link_close') isInLink = token.type === 'link_open'
      return token.type === 'text' && !isInLink ? split(state, token.content, limited) : token
    })
  }
}

/** Only the first use of each becomes a link, or a short text could make a huge page. */
function withinLimits(linkTo: LinkTo): LinkTo {
  const [mentions, hashtags] = [new Set<string>(), new Set<string>()]
  return (reference) => {
    const [seen, limit] =
      reference.kind === 'hashtag' ? [hashtags, limits.postHashtags] : [mentions, limits.postMentions]
    if (seen.has(reference.name) || seen.size >= limit.value) return undefined
    seen.add(reference.name)
    return linkTo(reference)
  }
}

function split(state: StateCore, text: string, linkTo: LinkTo): Token[] {
  const plain = (content: string): Token => Object.assign(new state.Token('text', '', 0), { content })
  const tokens: Token[] = []
  let done = 0
  for (const reference of findReferences(text)) {
    const { kind, written, index } = reference
    const href = linkTo(reference)
    if (href === undefined) continue
    const open = new state.Token('link_open', 'a', 1)
    open.attrSet('href', href)
    // Mastodon goes by these to open the account or the tag itself, and to make no preview of the link.
    open.attrSet('class', kind === 'hashtag' ? 'mention hashtag' : 'u-url mention')
    if (kind === 'hashtag') open.attrSet('rel', 'tag')
    tokens.push(plain(text.slice(done, index)), open, plain(written), new state.Token('link_close', 'a', -1))
    done = index + written.length
  }
  return [...tokens, plain(text.slice(done))]
}
