import { decodeHTML } from 'entities'
import { excerpt } from '../../../protocol/excerpt.ts'
import type { PostContent } from '../../../protocol/objects/answers.ts'

/** The start of a post, without its markup. */
export function plainText({ html }: PostContent, length: number): string {
  const start = html.slice(0, length * 8)
  return excerpt(
    decodeHTML(
      start
        .replace(/<\/li>(?=\s*(<\/[uo]l>\s*)?<[^/])/g, ' · ')
        .replace(/<\/(p|li|h\d|t[dh])>|<br\b[^>]*>/g, ' ')
        .replace(/<[^>]*(>|$)/g, ''),
    ),
    length,
  )
}
