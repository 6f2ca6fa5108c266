// The phrase of an account that is about to be made. It stays with the tab, so that going back shows the same words.
import { generatePhrase } from '../../../member-client/recovery.ts'

const key = 'new phrase'

export function newPhrase(): string {
  const phrase = sessionStorage.getItem(key) ?? generatePhrase()
  sessionStorage.setItem(key, phrase)
  return phrase
}

export function forgetNewPhrase(): void {
  sessionStorage.removeItem(key)
}
