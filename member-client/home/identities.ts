import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import type { Did } from '../../protocol/did.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { readStoredFile, writePrivateFile } from './files.ts'

const version = 1

const secret = z.string().regex(/^[\w-]{43}$/, 'expected a key')
const deviceSchema = z.object({
  signing: secret,
  agreement: secret,
  formerAgreements: z.array(secret).readonly().optional(),
})

const secretsSchema = z.object({
  device: deviceSchema,
  /** Present unless the member keeps it only on paper. */
  phrase: z.string().optional(),
  /** Stored before a rotation is sent, so that no failure can lose a key that the document has. */
  next: z.object({ device: deviceSchema.optional(), phrase: z.string().optional() }).optional(),
})

/** `locked` is the secrets as a JWE under a passphrase. */
const fileSchema = z.union([
  z.object({ did: z.string(), secrets: secretsSchema }),
  z.object({ did: z.string(), locked: z.string() }),
])

export type Secrets = z.output<typeof secretsSchema>

export interface StoredIdentity {
  readonly name: string
  readonly did: Did
  readonly secrets: Secrets
  readonly passphrase?: string
}

const lock = { alg: 'PBES2-HS512+A256KW', enc: 'A256GCM' } as const
const rounds = 600_000

function fileOf(home: string, name: string): string {
  if (/^[\w-]{1,40}$/.test(name)) return join(home, 'identities', `${name}.json`)
  throw new ForaError('invalid', 'invalid_name', `${quoted(name)} will not do as a name: use letters, digits, _ and -.`)
}

export function identityNames(home: string): string[] {
  const dir = join(home, 'identities')
  return (existsSync(dir) ? readdirSync(dir) : []).flatMap((file) => /^([\w-]+)\.json$/.exec(file)?.[1] ?? []).sort()
}

function readFile(home: string, name: string): z.output<typeof fileSchema> {
  const stored = readStoredFile(fileOf(home, name), version, fileSchema)
  if (stored !== undefined) return stored
  const names = identityNames(home)
  const advice = names.length === 0 ? 'Make one with `fora id create`.' : `It has ${names.join(', ')}.`
  throw new ForaError('notFound', 'unknown_identity', `${home} has no identity named ${name}. ${advice}`)
}

/** Needs no passphrase. */
export function storedDid(home: string, name: string): Did {
  return readFile(home, name).did
}

export async function readIdentity(
  home: string,
  name: string,
  askPassphrase: () => Promise<string>,
): Promise<StoredIdentity> {
  const stored = readFile(home, name)
  if ('secrets' in stored) return { name, did: stored.did, secrets: stored.secrets }
  const passphrase = await askPassphrase()
  const { compactDecrypt } = await import('jose')
  const options = { keyManagementAlgorithms: [lock.alg], maxPBES2Count: rounds * 10 }
  const { plaintext } = await compactDecrypt(stored.locked, keyOf(passphrase), options).catch(() => {
    throw new ForaError('unauthenticated', 'wrong_passphrase', `That passphrase does not open the identity ${name}.`)
  })
  return {
    name,
    did: stored.did,
    secrets: secretsSchema.parse(JSON.parse(new TextDecoder().decode(plaintext))),
    passphrase,
  }
}

export async function writeIdentity(home: string, { name, did, secrets, passphrase }: StoredIdentity): Promise<void> {
  const body = passphrase === undefined ? { secrets } : { locked: await locked(secrets, passphrase) }
  writePrivateFile(fileOf(home, name), `${JSON.stringify({ version, did, ...body }, null, 2)}\n`)
}

async function locked(secrets: Secrets, passphrase: string): Promise<string> {
  const { CompactEncrypt } = await import('jose')
  return new CompactEncrypt(new TextEncoder().encode(JSON.stringify(secrets)))
    .setProtectedHeader(lock)
    .setKeyManagementParameters({ p2c: rounds })
    .encrypt(keyOf(passphrase))
}

function keyOf(passphrase: string): Uint8Array {
  return new TextEncoder().encode(passphrase.normalize('NFKC'))
}
