// Secrets come from a terminal, a pipe or a file, never from an argument or a variable, which others could list.
import { text } from 'node:stream/consumers'
import { parsePhrase } from '../member-client/recovery.ts'
import { ask } from './input/prompt.ts'
import { readTextFile } from './input/text-file.ts'
import { type Session, UsageError } from './session.ts'

function fromFile(session: Session, variable: string): string | undefined {
  const file = session.io.env[variable]
  return file ? readTextFile(session.path(file)).replace(/[\r\n]+$/, '') : undefined
}

export async function askPassphrase(session: Session, name: string): Promise<string> {
  const given = fromFile(session, 'FORA_PASSPHRASE_FILE')
  if (given !== undefined) return given
  if (session.io.stdin.isTTY) return ask(session.io, `Passphrase for ${name}: `, { secret: true })
  throw new UsageError(`${name} needs a passphrase. Use a terminal, or name a file with it in FORA_PASSPHRASE_FILE.`)
}

export async function askNewPassphrase(session: Session, name: string): Promise<string> {
  const passphrase = fromFile(session, 'FORA_NEW_PASSPHRASE_FILE') ?? (await askTwice(session, name))
  if (passphrase === '') throw new UsageError('A passphrase cannot be empty.')
  return passphrase
}

async function askTwice(session: Session, name: string): Promise<string> {
  const { io } = session
  if (!io.stdin.isTTY || io.env.FORA_PASSPHRASE_FILE) return askPassphrase(session, name)
  const passphrase = await ask(io, `New passphrase for ${name}: `, { secret: true })
  if (passphrase === (await ask(io, 'Once more: ', { secret: true }))) return passphrase
  throw new UsageError('The two differ. Nothing was changed.')
}

export async function askPhrase(session: Session, file?: string): Promise<string> {
  const { io } = session
  if (file !== undefined) return parsePhrase(readTextFile(session.path(file)))
  const given = io.stdin.isTTY ? await ask(io, 'Recovery phrase: ', { secret: true }) : await text(io.stdin)
  if (given.trim() === '')
    throw new UsageError('This needs your recovery phrase. Type it at a terminal, or pipe it in.')
  return parsePhrase(given)
}
