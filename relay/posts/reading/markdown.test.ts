import fc from 'fast-check'
import { expect, it } from 'vitest'
import { referencesIn, renderMarkdown } from './markdown.ts'

it('renders emphasis, line breaks and links that pass nothing on', () => {
  expect(renderMarkdown('*a*\nhttps://a.example')).toBe(
    '<p><em>a</em><br>\n<a href="https://a.example" rel="nofollow noopener noreferrer ugc">https://a.example</a></p>',
  )
})

it('makes no tag, attribute or address that could run or load anything', () => {
  const unit = fc.constantFrom(
    ...[
      '<script>',
      '<img src=x onerror=y>',
      '![a](',
      '[a](',
      ')',
      '<',
      '>',
      '"',
      '`',
      '```',
      '\n',
      ' ',
      '*',
      '# ',
      '1. ',
    ],
    ...['javascript:x', 'JaVa&#83;cript:x', 'data:image/png,x', 'https://a.example/', '//a.example', '" onclick="x'],
  )
  const safeTag =
    /<\/?(p|br|em|strong|s|code|pre|h\d|ul|ol|li|hr|blockquote|a)( (href="(https:\/\/[^"]*)?"|(rel|title|class|start)="[^"]*"))*>/g
  const isSafe = (text) => !renderMarkdown(text).replace(safeTag, '').includes('<')
  fc.assert(fc.property(fc.string({ unit, maxLength: 15, size: 'max' }), isSafe), { seed: 1, numRuns: 2000 })
})

it('finds each mention and hashtag once, wherever a sentence puts it', () => {
  const text =
    '@Ada, (@bob_2) and @ada. Ask @sam@Other.example. **@eve.garden@127.0.0.1:8080** !books@lemmy.example #Łąka #2x'
  expect(referencesIn(text)).toEqual({
    handles: ['ada', 'bob_2'],
    accounts: ['sam@other.example', 'eve.garden@127.0.0.1:8080', 'books@lemmy.example'],
    hashtags: ['łąka', '2x'],
  })
})

it.each([
  'ada@other.example',
  '`@ada #a`',
  '    @ada',
  '\\@ada \\#a',
  '[@ada #a](https://a.example)',
  'https://a.example/@ada?b=@bob#top',
  '# Heading, issue #12, C#sharp',
  '@adaś @ada@ @ada.garden@nowhere',
])('finds none in %j', (text) => {
  expect(referencesIn(text)).toEqual({ handles: [], accounts: [], hashtags: [] })
})

it('links those that lead somewhere, and no more than the limit', () => {
  const linkTo = ({ name }) => (name === 'nobody' ? undefined : `https://a.example/"${name}`)
  expect(renderMarkdown('@nobody <@Ada>', linkTo)).toBe(
    '<p>@nobody &lt;<a href="https://a.example/&quot;ada" class="u-url mention" rel="nofollow noopener noreferrer ugc">@Ada</a>&gt;</p>',
  )
  const crowd = Array.from({ length: 100 }, (_, index) => `@member${index} @member0`).join(' ')
  expect(renderMarkdown(crowd, linkTo).match(/<a /g)).toHaveLength(20)
  expect(referencesIn(crowd).handles).toHaveLength(20)
})

it('draws tables without inline styles, unless short rows would make them huge', () => {
  expect(renderMarkdown('| Plot | Rent |\n|---|--:|\n| <b> | 12 |').replaceAll('\n', '')).toBe(
    '<table tabindex="0"><thead><tr><th>Plot</th><th class="right">Rent</th></tr></thead>' +
      '<tbody><tr><td>&lt;b&gt;</td><td class="right">12</td></tr></tbody></table>',
  )
  for (const quote of ['', '> ']) {
    const huge = `${quote}${'|a'.repeat(200)}\n${quote}${'|-'.repeat(200)}\n${`${quote}a\n`.repeat(200)}`
    expect(renderMarkdown(huge).length).toBeLessThan(3 * huge.length)
  }
})
