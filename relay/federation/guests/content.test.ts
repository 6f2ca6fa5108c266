import { expect, it } from 'vitest'
import { bodyOf } from '../activities/builders.ts'
import { contentOf } from './content.ts'

it.each([
  ['<spoilers>', '<spoilers>'],
  ['pets <3, animal death', 'pets <3, animal death'],
  ['a <b>bold</b> claim & more', 'a <b>bold</b> claim & more'],
  ['Q&A, &amp; so on', 'Q&A, &amp; so on'],
  ['pets &lt;3, it&#39;s &lt;sad&gt;', "pets <3, it's <sad>"],
  ['<p>about <a href="https://a.test/">this</a> &amp; that</p>', 'about this & that'],
])('reads the warning %j as %j', (summary, warning) => {
  expect(contentOf({ summary, content: 'x' }, 'Note').warning).toBe(warning)
})

it.each(['<spoilers>', 'pets <3 & co', '&amp;', '</p> Q&A <b>'])(
  "reads another community's title and warning %j as written",
  (text) => {
    const note = bodyOf({ title: text, warning: text, html: '<p>Body</p>', images: [] } as never)
    expect(contentOf(note, 'Note')).toMatchObject({ title: text, warning: text, html: '<p>Body</p>' })
  },
)

it("shows a poll's options, as text", () => {
  const anyOf = [
    { name: '<i>Leeks', replies: { totalItems: 1 } },
    { name: 'Onions', replies: { totalItems: '<b>' } },
  ]
  expect(contentOf({ content: '<p>Which?</p>', anyOf }, 'Question').html).toBe(
    '<p>Which?</p><p>Poll:</p><ul><li>&lt;i&gt;Leeks (1 vote)</li><li>Onions</li></ul>',
  )
})

it("keeps an event's time and place, and an article's abstract when it has nothing else", () => {
  const event = { summary: 'Bring seeds', startTime: '2027-03-01T10:00:00+01:00', location: { name: 'The shed' } }
  expect(contentOf(event, 'Event')).toMatchObject({
    warning: undefined,
    text: 'Bring seeds\n\nWhen: 2027-03-01T09:00:00Z\n\nWhere: The shed',
  })
})

it('takes pictures from attachments and from the text, and links every other file', () => {
  const node = {
    name: 'Harvest',
    sensitive: true,
    content:
      '<p><img src="https://a.test/2" alt="Second"></p><details><img src="https://a.test/3" alt="Hidden"></details>',
    attachment: [
      { type: 'Image', url: 'https://a.test/1', name: 'First' },
      { type: 'Document', url: 'https://a.test/4', mediaType: 'image/svg+xml' },
      { type: 'Link', href: 'https://a.test/5' },
      { type: 'Image', url: 'javascript:alert(1)' },
    ],
  }
  const { pictures, html, warning } = contentOf(node, 'Page')
  expect(pictures.map(({ url, alt }) => `${url} ${alt}`)).toEqual(['https://a.test/1 First', 'https://a.test/2 Second'])
  expect(html.match(/(?<=href=")[^"]+/g)).toEqual(['https://a.test/3', 'https://a.test/4', 'https://a.test/5'])
  expect([html.includes('<img'), warning]).toEqual([false, 'Marked as sensitive'])
})

it('links the pictures that are over the limit', () => {
  const attachment = Array.from({ length: 10 }, (_, index) => ({ type: 'Image', url: `https://a.test/${index}` }))
  const { pictures, html } = contentOf({ attachment }, 'Note')
  expect([pictures.length, html.match(/<a /g).length]).toEqual([8, 2])
})
