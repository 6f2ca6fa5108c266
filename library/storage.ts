import * as z from 'zod'
import { lightBlockSchema } from '../chain-client/proofs/light-block.ts'
import type { TrustStore } from '../chain-client/proofs/light-client.ts'
import type { SentMessages } from '../member-client/sent-messages.ts'
import type { LastObjectStore } from '../member-client/social/participant.ts'
import { ForaError } from '../protocol/errors.ts'
import { type SignedMessage, signedMessageSchema } from '../protocol/message.ts'
import { hashSchema } from '../protocol/objects/ids.ts'
import { readJson } from '../protocol/read-json.ts'

/** Where the library keeps what should outlive the program. `localStorage` is one. It is given no secret. */
export interface KeyValueStorage {
  getItem(key: string): string | null | undefined
  setItem(key: string, value: string): void
}

const version = 1

/** @internal */
export function memoryStorage(): KeyValueStorage {
  const items = new Map<string, string>()
  return { getItem: (key) => items.get(key), setItem: (key, value) => items.set(key, value) }
}

/**
 * Another checkpoint starts afresh: trust rests on it alone.
 * @internal
 */
export function trustStoreOn(storage: KeyValueStorage): TrustStore {
  const schema = z.object({ checkpoint: z.string(), trace: z.array(lightBlockSchema) })
  return {
    load(chain, checkpoint) {
      const stored = read(storage, `fora headers ${chain}`, schema)
      return stored?.checkpoint === checkpoint ? stored.trace : undefined
    },
    save: (chain, checkpoint, trace) => write(storage, `fora headers ${chain}`, { checkpoint, trace }),
  }
}

/** @internal */
export function lastObjectOn(storage: KeyValueStorage, community: string, device: string): LastObjectStore {
  const key = `fora last-object ${community} ${device}`
  const schema = z.object({ id: hashSchema, sequence: z.int().nonnegative(), published: z.int() })
  return { read: () => read(storage, key, schema), write: (last) => write(storage, key, last) }
}

/** @internal */
export function sentMessagesOn(storage: KeyValueStorage, community: string): SentMessages {
  const key = `fora sent ${community}`
  const list = (): SignedMessage[] =>
    read(storage, key, z.object({ messages: z.array(signedMessageSchema) }))?.messages ?? []
  const without = ({ signature }: SignedMessage): SignedMessage[] =>
    list().filter((kept) => kept.signature !== signature)
  return {
    list,
    add: (message) => write(storage, key, { messages: [...without(message), message] }),
    remove: (message) => write(storage, key, { messages: without(message) }),
  }
}

function write(storage: KeyValueStorage, key: string, value: object): void {
  storage.setItem(key, JSON.stringify({ version, ...value }))
}

function read<T>(storage: KeyValueStorage, key: string, schema: z.ZodType<T>): T | undefined {
  const text = storage.getItem(key)
  if (text === null || text === undefined) return undefined
  const stored = Object(readJson(new TextEncoder().encode(text)))
  const value = stored.version === version ? schema.safeParse(stored).data : undefined
  if (value !== undefined) return value
  const message = `The stored item "${key}" is damaged, or comes from a later Fora. Remove it, or upgrade.`
  throw new ForaError('invalid', 'bad_storage', message)
}
