import { createPrivateKey, createPublicKey, generateKeyPair, type KeyObject, sign } from 'node:crypto'
import { promisify } from 'node:util'
import { LRUCache } from 'lru-cache'
import { encodeMultikey, type Signer } from '../../../protocol/keys.ts'
import type { Sql } from '../../database/statements.ts'
import type { SigningKey } from '../signatures/signature.ts'

export interface KeySet {
  /** Signs HTTP requests. */
  readonly rsa: SigningKey & { readonly publicKeyPem: string }
  /** Signs proofs (FEP-8b32). */
  readonly ed25519: Signer & { readonly id: string }
}

const generate = promisify(generateKeyPair)

/** The keys of this host's actors. They speak for the host's projection only, never for a member's DID. */
export class ActorKeys {
  readonly #sql: Sql
  readonly #loaded: LRUCache<string, Promise<KeySet>> = new LRUCache({ max: 2000 })
  #generating: Promise<unknown> = Promise.resolve()

  constructor(sql: Sql) {
    this.#sql = sql
  }

  of(actor: string): Promise<KeySet> {
    let keys = this.#loaded.get(actor)
    if (keys === undefined) {
      keys = this.#load(actor)
      this.#loaded.set(actor, keys)
      keys.catch(() => this.#loaded.delete(actor))
    }
    return keys
  }

  async #load(actor: string): Promise<KeySet> {
    const rsa = this.#stored(actor, 'rsa') ?? (await this.#create(actor, 'rsa'))
    const ed25519 = this.#stored(actor, 'ed25519') ?? (await this.#create(actor, 'ed25519'))
    const publicKeyPem = createPublicKey(rsa).export({ type: 'spki', format: 'pem' }) as string
    const bytes = Buffer.from(ed25519.export({ format: 'jwk' }).x as string, 'base64url')
    return {
      rsa: { id: `${actor}#main-key`, privateKey: rsa, publicKeyPem },
      ed25519: {
        id: `${actor}#ed25519-key`,
        publicKey: encodeMultikey({ type: 'ed25519', bytes }),
        sign: async (message) => sign(null, message, ed25519),
      },
    }
  }

  #stored(actor: string, algorithm: string): KeyObject | undefined {
    const key = this.#sql.value<Buffer>(
      'SELECT key FROM actor_keys WHERE actor = ? AND algorithm = ?',
      actor,
      algorithm,
    )
    return key && createPrivateKey({ key, format: 'der', type: 'pkcs8' })
  }

  async #create(actor: string, algorithm: 'rsa' | 'ed25519'): Promise<KeyObject> {
    const { privateKey } = await (algorithm === 'rsa' ? this.#generateRsa() : generate('ed25519'))
    const key = privateKey.export({ format: 'der', type: 'pkcs8' })
    this.#sql.run('INSERT OR IGNORE INTO actor_keys VALUES (?, ?, ?)', actor, algorithm, key)
    return this.#stored(actor, algorithm) as KeyObject
  }

  /** One at a time, or a crawler of members would fill the thread pool that also signs and verifies. */
  #generateRsa(): Promise<{ privateKey: KeyObject }> {
    const pair = this.#generating.then(() => generate('rsa', { modulusLength: 2048 }))
    this.#generating = pair.catch(() => undefined)
    return pair
  }
}
