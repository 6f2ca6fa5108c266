import MarkdownIt from 'markdown-it'

// Images are off, because one from elsewhere tells its server who reads; `![alt](url)` stays a link. Tables and
// link references are off, because with them a short text can make a huge page.
const markdown = new MarkdownIt({ html: false, linkify: true, breaks: true }).disable(['image', 'table', 'reference'])

markdown.linkify.set({ fuzzyLink: false, fuzzyEmail: false })
markdown.validateLink = (url) => /^(https?:\/\/|mailto:)/i.test(url)
markdown.renderer.rules.link_open = (tokens, index, options, _env, renderer) => {
  tokens[index]?.attrSet('rel', 'nofollow noopener noreferrer ugc')
  return renderer.renderToken(tokens, index, options)
}

/** HTML that is safe to put in a page: no raw HTML, no script addresses, nothing that loads by itself. */
export function renderMarkdown(text: string): string {
  return markdown.render(text).trim()
}
