import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { foldWords, respellWords } from './folding.ts'

/** For FTS5's `ascii` tokenizer, which folds ASCII itself and takes every other character for part of a word. */
export function indexedText(parts: readonly (string | undefined)[]): string {
  const text = parts.join('\n')
  return /[\u0080-\uffff]/.test(text) ? spellings(text).join('\n') : text
}

function spellings(text: string): string[] {
  return [...new Set([foldWords(text).join(' '), respellWords(text).join(' ')])].filter(Boolean)
}

/**
 * Turns what a person typed into an FTS5 query for all of its words. Quotes make a phrase and a final `*` a prefix;
 * nothing else is syntax. Undefined when there is no word in it.
 */
export function searchQuery(typed: string): string | undefined {
  const terms = [...typed.matchAll(/"([^"]*)"|[^\s"]+/g)].flatMap(([word, phrase]) => {
    // A shorter prefix would match most of the index.
    const isPrefix = /[\p{L}\p{N}\p{M}]{3}\*$/u.test(word)
    const phrases = spellings(phrase ?? word).map((words) => `"${words}"${isPrefix ? '*' : ''}`)
    return phrases.length === 0 ? [] : [`(${phrases.join(' OR ')})`]
  })
  if (terms.length > limits.searchWords.value || typed.length > limits.titleLength.value) {
    const most = `${limits.searchWords.value} words and ${limits.titleLength.value} characters`
    throw new ForaError('tooLarge', 'too_large', `A search has at most ${most}.`)
  }
  return terms.length === 0 ? undefined : terms.join(' AND ')
}
