import { readFileSync } from 'node:fs'
import { validateMnemonic } from '@scure/bip39'
import { wordlist } from '@scure/bip39/wordlists/english.js'
import { generateMnemonic } from '../../chain-client/transactions/account.ts'
import { ForaError, messageOf } from '../../protocol/errors.ts'
import type { HostConfig } from '../config.ts'
import type { Database } from '../database/open.ts'

export function storedMnemonic({ accountFile }: HostConfig, db?: Database): string | undefined {
  if (accountFile !== undefined) return readAccountFile(accountFile)
  return db?.prepare<[], string>('SELECT mnemonic FROM account').pluck().get()
}

/** The host's own account is made at its first start, and backed up with its database. */
export async function hostMnemonic(config: HostConfig, db: Database): Promise<string> {
  const stored = storedMnemonic(config, db)
  if (stored !== undefined) return stored
  const mnemonic = await generateMnemonic()
  db.prepare('INSERT INTO account VALUES (?)').run(mnemonic)
  return mnemonic
}

function readAccountFile(file: string): string {
  const refuse = (cause: string): ForaError => new ForaError('invalid', 'invalid_mnemonic', `${file}: ${cause}.`)
  let text: string
  try {
    text = readFileSync(file, 'latin1')
  } catch (error) {
    throw refuse(`the account's file cannot be read (${messageOf(error)})`)
  }
  // The words are ASCII, so this reads them from UTF-8 and UTF-16 alike, with or without a byte-order mark.
  const words =
    text
      .replaceAll('\0', '')
      .toLowerCase()
      .match(/[a-z]+/g)
      ?.join(' ') ?? ''
  if (!validateMnemonic(words, wordlist)) throw refuse('expected 12 to 24 English BIP-39 words, in their order')
  return words
}
