import { hkdf } from '@noble/hashes/hkdf.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { utf8ToBytes } from '@noble/hashes/utils.js'
import { entropyToMnemonic, generateMnemonic, mnemonicToEntropy, validateMnemonic } from '@scure/bip39'
import { wordlist } from '@scure/bip39/wordlists/english.js'
import { ForaError } from '../protocol/errors.ts'
import { type Signer, signerFromSecret } from '../protocol/keys.ts'

const length = 12

export function generatePhrase(): string {
  return generateMnemonic(wordlist, 128)
}

/** The phrase that a passkey's secret stands for. */
export function phraseFromSecret(secret: Uint8Array): string {
  return entropyToMnemonic(hkdf(sha256, secret, undefined, utf8ToBytes('Fora passkey phrase 1'), 16), wordlist)
}

/** Takes the words however they were written down: numbered, in capitals, over several lines. No error quotes one. */
export function parsePhrase(text: string): string {
  const refuse = (reason: string): ForaError =>
    new ForaError('invalid', 'invalid_phrase', `That is not a recovery phrase: ${reason}.`)
  const words: string[] =
    text
      .normalize('NFKC')
      .toLowerCase()
      .match(/\p{L}+/gu) ?? []
  if (words.length !== length) throw refuse(`expected ${length} words, got ${words.length}`)
  const unknown = words.findIndex((word) => !wordlist.includes(word))
  if (unknown !== -1) throw refuse(`word ${unknown + 1} is not in the word list`)
  const phrase = words.join(' ')
  if (!validateMnemonic(phrase, wordlist)) throw refuse('a word is wrong, or the words are out of order')
  return phrase
}

/** The key that controls a DID. It has nothing in common with a wallet made from the same words. */
export function recoveryKey(phrase: string): Signer {
  const entropy = mnemonicToEntropy(parsePhrase(phrase), wordlist)
  return signerFromSecret('ed25519', hkdf(sha256, entropy, undefined, utf8ToBytes('Fora recovery key 1'), 32))
}
