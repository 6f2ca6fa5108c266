import { hash, randomBytes } from 'node:crypto'
import { existsSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import { type SignedMessage, signedMessageSchema } from '../../protocol/message.ts'
import type { SentMessages } from '../sent-messages.ts'
import { readStoredFile, writePrivateFile } from './files.ts'

const version = 1

const nameOf = (text: string): string => `${hash('sha256', text).slice(0, 32)}.json`

/** A file for each message, so that commands which run at once do not overwrite one another's. */
export function sentMessagesIn(home: string): SentMessages {
  const dir = join(home, 'sent')
  const fileOf = ({ signature }: SignedMessage): string => join(dir, nameOf(signature))
  const schema = z.object({ message: signedMessageSchema })
  return {
    list: () =>
      (existsSync(dir) ? readdirSync(dir) : [])
        .filter((name) => name.endsWith('.json'))
        .flatMap((name) => readStoredFile(join(dir, name), version, schema)?.message ?? []),
    add: (message) => writePrivateFile(fileOf(message), JSON.stringify({ version, message })),
    remove: (message) => rmSync(fileOf(message), { force: true }),
  }
}

/** The salt fixes a community's address. It is kept until the founding is known, so that a second try founds no other. */
export function foundingSaltIn(home: string, founding: unknown): { readonly salt: Uint8Array; forget(): void } {
  const file = join(home, 'foundings', nameOf(JSON.stringify(founding)))
  const { salt } = readStoredFile(file, version, z.object({ salt: z.hex() })) ?? {
    salt: randomBytes(32).toString('hex'),
  }
  writePrivateFile(file, JSON.stringify({ version, salt }))
  return { salt: Buffer.from(salt, 'hex'), forget: () => rmSync(file, { force: true }) }
}
