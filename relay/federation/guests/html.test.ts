import fc from 'fast-check'
import { expect, it } from 'vitest'
import { plainText, sanitise } from './html.ts'

const rel = 'rel="nofollow noopener noreferrer ugc"'

it.each([
  [
    '<p>Hi <span class="h-card"><a href="https://a.test/?a=1&amp;b" class="u">@a</a></span></p>',
    `<p>Hi <a href="https://a.test/?a=1&amp;b" ${rel}>@a</a></p>`,
  ],
  ['<h2>Title</h2>1 < 2<br/>', '<p>Title</p>1 &lt; 2<br>'],
  [
    '<img src="https://a.test/pixel" onerror=alert(1)><script>alert(1)</script>',
    `<a href="https://a.test/pixel" ${rel}>A picture</a>alert(1)`,
  ],
  [
    '<img alt="&quot;><b>" src="https://a.test/"><img src="data:,">',
    `<a href="https://a.test/" ${rel}>&quot;&gt;&lt;b&gt;</a>`,
  ],
  [
    '<details open><summary>a</summary>b</details><table><tr><td>1</td><td>2</td></tr></table>',
    '<details><summary>a</summary>b</details><p>| 1 | 2 </p>',
  ],
  ['<a href="java&#115;cript:alert(1)">a</a><a href="/settings">b</a>', '<a>a</a><a>b</a>'],
  ['<p style="position:fixed" onclick="x">a<!-- b -->', '<p>a</p>'],
  ['</li></ul></div><li><blockquote><b>a</blockquote>b</b>', '<blockquote><b>a</b></blockquote>b'],
])('sanitises %s', (html, clean) => expect(sanitise(html)).toBe(clean))

it('leaves only listed tags, each closed, whatever it is given', () => {
  const pieces =
    '< > </ /> <a <b> </b> <p <img src= alt= <svg <script> <!-- --> href= https://a.test/ javascript: onload= " \' ` &quot; x'
  const html = fc.array(fc.constantFrom(...pieces.split(' '), ' '), { maxLength: 30, size: 'max' })
  const element = new RegExp(`<(a|b|p)(?: href="https://[^"<>]*" ${rel})*>[^<>]*</\\1>`)
  const property = fc.property(html, (parts) => {
    let rest = sanitise(parts.join(''))
    while (element.test(rest)) rest = rest.replace(element, '')
    expect(rest).not.toMatch(/[<>]/)
  })
  fc.assert(property, { seed: 1, numRuns: 2000 })
})

it('gives the text that a reader sees', () => {
  expect(plainText(sanitise('<p>a&nbsp;&amp; <b>b</b><br>c</p><p>&lt;d&gt;</p>'))).toBe('a\u00a0& b\nc\n\n<d>')
})
