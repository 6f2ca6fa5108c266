// Mentions and hashtags, as people write them in plain text.

export interface Reference {
  /** `@ada`, `@sam@other.example` (or Lemmy's `!books@other.example`), or `#leeks`. */
  readonly kind: 'handle' | 'account' | 'hashtag'
  /** Without its sign, and in lower case. */
  readonly name: string
  readonly written: string
  readonly index: number
}

const word = String.raw`\p{L}\p{M}\p{N}_`
const label = String.raw`[\p{L}\p{N}](?:[\p{L}\p{N}-]{0,61}[\p{L}\p{N}])?`
const server = String.raw`(?:localhost|${label}(?:\.${label}){1,8})(?::\d{1,5})?`
const forms: readonly string[] = [
  String.raw`[@!](?<account>\w(?:[\w.-]{0,98}\w)?@${server})(?![${word}@])`,
  String.raw`@(?<handle>\w{2,30})(?![${word}@]|[.-][\w.-]{1,98}@)`,
  String.raw`#(?=[\p{N}_]{0,99}\p{L})(?<hashtag>[${word}]{1,100})(?![${word}])`,
]
/** What stands before one keeps out mail addresses, parts of web addresses and HTML entities. */
const pattern = new RegExp(`(?<![${word}/@#&=])(?:${forms.join('|')})`, 'gu')

export function findReferences(text: string): Reference[] {
  return Array.from(text.matchAll(pattern), ({ 0: written, index, groups }) => ({
    kind: groups?.account ? 'account' : groups?.handle ? 'handle' : 'hashtag',
    name: written.slice(1).toLowerCase(),
    written,
    index,
  }))
}
