import { base64urlnopad } from '@scure/base'
import * as z from 'zod'
import { encodeMultikey, type KeyType, type Multikey, parseMultikey } from '../keys.ts'
import type { Records } from '../records.ts'
import type { IdentityRecord, KeyRecord, RegistryRecords } from './records.ts'

const multikeys = z.array(z.string())

/** What hosts and clients need to know of a member's DID, whatever its method. */
export const memberStateSchema = z.object({
  authentication: multikeys,
  agreement: multikeys,
  signing: z.record(z.string(), z.union([z.enum(['current', 'compromised']), z.int()])),
  /** For a `did:fora`. */
  stored: z.looseObject({ version: z.int() }).optional() as unknown as z.ZodOptional<z.ZodType<Stored>>,
})

type Stored = IdentityRecord & { readonly keys: readonly KeyRecord[] }

export type MemberState = z.output<typeof memberStateSchema>

export function stateInRegistry(records: Records<RegistryRecords>, id: string, identity: IdentityRecord): MemberState {
  const keys = records.list('key', { prefix: `${id}/` })
  const signing = keys.flatMap(({ key, status, signs }) =>
    signs === undefined ? [] : [[key, status === 'compromised' ? status : signs] as const],
  )
  return {
    authentication: identity.document?.authentication ?? [],
    agreement: identity.document?.key_agreement ?? [],
    signing: Object.fromEntries(signing),
    stored: { ...identity, keys },
  }
}

const methodSchema = z.object({
  id: z.string(),
  publicKeyMultibase: z.string().optional(),
  publicKeyJwk: z.object({ crv: z.string(), x: z.string() }).optional(),
})

type Method = z.output<typeof methodSchema>

/** Another method's document shows no history, so a key that has left it vouches for nothing. */
export function stateOfDocument(document: Readonly<Record<string, unknown>>): MemberState {
  const items = (name: string): unknown[] => [document[name]].flat()
  const absolute = (id: string): string => (id.startsWith('#') ? document.id + id : id)
  const methods = new Map(
    items('verificationMethod')
      .flatMap((item) => methodSchema.safeParse(item).data ?? [])
      .map((method) => [absolute(method.id), method]),
  )
  const keysFor = (relationship: string, type: KeyType): Multikey[] =>
    items(relationship).flatMap((item) => {
      const method = typeof item === 'string' ? methods.get(absolute(item)) : methodSchema.safeParse(item).data
      return (method && keyOf(method, type)) ?? []
    })
  return {
    authentication: keysFor('authentication', 'ed25519'),
    agreement: keysFor('keyAgreement', 'x25519'),
    signing: Object.fromEntries(keysFor('assertionMethod', 'ed25519').map((key) => [key, 'current'])),
  }
}

/** A document may hold keys of any kind; those that Fora cannot use are passed over. */
function keyOf({ publicKeyMultibase, publicKeyJwk }: Method, type: KeyType): Multikey | undefined {
  try {
    const isJwk = publicKeyJwk?.crv.toLowerCase() === type
    const key = isJwk ? encodeMultikey({ type, bytes: base64urlnopad.decode(publicKeyJwk.x) }) : publicKeyMultibase
    return key !== undefined && parseMultikey(key).type === type ? key : undefined
  } catch {
    return undefined
  }
}
