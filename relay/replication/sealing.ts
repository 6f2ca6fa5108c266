// What is not public travels encrypted to a key that a listed host gives at its own address. So a request needs no
// signature, and whoever passes one off as another's gets nothing that they can read.
import { setTimeout as sleep } from 'node:timers/promises'
import { CompactEncrypt, compactDecrypt, exportJWK, generateKeyPair } from 'jose'
import { LRUCache } from 'lru-cache'
import { ForaError } from '../../protocol/errors.ts'
import { readJson } from '../../protocol/read-json.ts'

const [alg, enc] = ['ECDH-ES', 'A256GCM']

/** A host's X25519 key. It lasts for one run, and is never stored. */
export class SealingKey {
  readonly #pair: Promise<CryptoKeyPair> = generateKeyPair(alg, { crv: 'X25519' })

  async publicKey(): Promise<string> {
    return (await exportJWK((await this.#pair).publicKey)).x as string
  }

  async open(sealed: string): Promise<unknown[]> {
    const options = { keyManagementAlgorithms: [alg], contentEncryptionAlgorithms: [enc], maxDecompressedLength: 0 }
    const opened = await compactDecrypt(sealed, (await this.#pair).privateKey, options).catch(() => undefined)
    const objects = opened && readJson(opened.plaintext)
    if (Array.isArray(objects)) return objects
    throw new ForaError('untrustworthy', 'bad_peer', 'A peer sent objects that this host cannot decrypt.')
  }
}

/** Takes the objects as the JSON in which they are stored. */
export function seal(activities: readonly string[], key: string): Promise<string> {
  return new CompactEncrypt(Buffer.from(`[${activities.join()}]`))
    .setProtectedHeader({ alg, enc })
    .encrypt({ kty: 'OKP', crv: 'X25519', x: key })
}

/** However many strangers ask, a listed host is asked for its key no more often than this. */
const spacingMs = 500
/** A listed host that is down must not make a request time out. */
const patienceMs = 3000

/** The keys that listed hosts give. */
export class ListedKeys {
  readonly #known: Map<string, string | undefined> = new Map()
  readonly #lookUps: Map<string, { answer: Promise<unknown>; isWaiting: boolean; at: number }> = new Map()
  readonly #strangers: LRUCache<string, true>

  /** A key that no listed host gave is taken for a stranger's for `doubtMs`. */
  constructor(doubtMs: number) {
    this.#strangers = new LRUCache({ max: 1000, ttl: doubtMs })
  }

  async includes(
    key: string,
    listed: readonly string[],
    ask: (origin: string) => Promise<string | undefined>,
  ): Promise<boolean> {
    const isKnown = (): boolean => listed.some((origin) => this.#known.get(origin) === key)
    const question = [key, ...listed].join(' ')
    if (isKnown() || this.#strangers.has(question)) return isKnown()
    await new Promise<void>((resolve) => {
      const lookUps = listed.map((origin) => this.#lookUp(origin, ask).then(() => isKnown() && resolve()))
      void Promise.race([Promise.all(lookUps), sleep(patienceMs, undefined, { ref: false })]).then(() => resolve())
    })
    if (!isKnown()) this.#strangers.set(question, true)
    return isKnown()
  }

  /** Resolves once the host has been asked after this call. One question is on its way, and one waits behind it. */
  #lookUp(origin: string, ask: (origin: string) => Promise<string | undefined>): Promise<unknown> {
    const state = this.#lookUps.get(origin) ?? { answer: Promise.resolve(), isWaiting: false, at: -spacingMs }
    this.#lookUps.set(origin, state)
    if (state.isWaiting) return state.answer
    state.isWaiting = true
    state.answer = state.answer.then(async () => {
      await sleep(Math.max(0, state.at + spacingMs - performance.now()))
      Object.assign(state, { isWaiting: false, at: performance.now() })
      this.#known.set(origin, await ask(origin).catch(() => this.#known.get(origin)))
    })
    return state.answer
  }
}
