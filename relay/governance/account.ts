import { readFileSync } from 'node:fs'
import { generateMnemonic } from '../../chain-client/account.ts'
import type { HostConfig } from '../config.ts'
import type { Database } from '../database/open.ts'

export function storedMnemonic({ accountFile }: HostConfig, db?: Database): string | undefined {
  if (accountFile !== undefined) return readFileSync(accountFile, 'utf8')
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
