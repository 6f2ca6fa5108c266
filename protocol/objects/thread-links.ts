import type { PostId } from './ids.ts'

const mostLinked = 3

/** The words by which a proposal says which thread it grew out of. It quotes nothing, since a post can be erased. */
export function threadLink(url: string): string {
  return `This grew out of [a discussion](${url}).`
}

/** The posts that a proposal's text links to, on whichever host. */
export function threadsLinkedIn(text: string): PostId[] {
  return [...new Set(text.match(/(?<=\/posts\/)[0-9a-f]{64}\b/g))].slice(0, mostLinked)
}
