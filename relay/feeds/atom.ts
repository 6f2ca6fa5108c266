// RFC 4287.
import { escapeUTF8 } from 'entities'
import { formatInstant, type Instant } from '../../protocol/time.ts'

export interface AtomEntry {
  readonly id: string
  readonly title: string
  readonly url: string
  readonly time: Instant
  readonly text: string
}

export interface AtomFeed {
  readonly id: string
  readonly title: string
  readonly author: string
  readonly self: string
  readonly page: string
  readonly updated: Instant
  readonly entries: readonly AtomEntry[]
}

/** XML has no way to write most control characters. */
const escaped = (text: string): string => escapeUTF8(text.replace(/(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ''))
const element = (name: string, text: string): string => `<${name}>${escaped(text)}</${name}>`

export function writeAtom({ id, title, author, self, page, updated, entries }: AtomFeed): string {
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<feed xmlns="http://www.w3.org/2005/Atom">',
    element('id', id),
    element('title', title),
    element('updated', formatInstant(updated)),
    `<author>${element('name', author)}</author>`,
    `<link rel="self" href="${escaped(self)}"/>`,
    `<link rel="alternate" type="text/html" href="${escaped(page)}"/>`,
    ...entries.flatMap((entry) => [
      '<entry>',
      element('id', entry.id),
      element('title', entry.title),
      element('updated', formatInstant(entry.time)),
      `<link rel="alternate" type="text/html" href="${escaped(entry.url)}"/>`,
      element('content', entry.text),
      '</entry>',
    ]),
    '</feed>\n',
  ].join('\n')
}
