import fc from 'fast-check'
import { expect, it } from 'vitest'
import { renderMarkdown } from './markdown.ts'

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
