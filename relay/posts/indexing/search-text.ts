import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'

/** Scripts that put no spaces between words. Each character is indexed alone, and a word is sought as a phrase. */
const unspaced: RegExp = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/gu

export function indexedText(parts: readonly (string | undefined)[]): string {
  const text = parts.join('\n')
  return /[\u0080-\uffff]/.test(text) ? text.normalize('NFKC').replace(unspaced, ' $& ') : text
}

/**
 * Turns what a person typed into an FTS5 query for all of its words. Quotes make a phrase and a final `*` a prefix;
 * nothing else is syntax. Undefined when there is no word in it.
 */
export function searchQuery(typed: string): string | undefined {
  const terms = [...typed.matchAll(/"([^"]*)"|[^\s"]+/g)].flatMap(([word, phrase]) => {
    const tokens = indexedText([phrase ?? word]).match(/[\p{L}\p{N}\p{M}]+/gu) ?? []
    // A shorter prefix would match most of the index.
    const isPrefix = /[\p{L}\p{N}]{3}\*$/u.test(word)
    return tokens.length === 0 ? [] : [`"${tokens.join(' ')}"${isPrefix ? '*' : ''}`]
  })
  if (terms.length > limits.searchWords.value || typed.length > limits.titleLength.value) {
    const most = `${limits.searchWords.value} words and ${limits.titleLength.value} characters`
    throw new ForaError('tooLarge', 'too_large', `A search has at most ${most}.`)
  }
  return terms.length === 0 ? undefined : terms.join(' ')
}
