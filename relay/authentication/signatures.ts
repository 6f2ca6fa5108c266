import { hash, verify } from 'node:crypto'
import { Worker } from 'node:worker_threads'
import { ed25519 } from '@noble/curves/ed25519.js'
import { LRUCache } from 'lru-cache'
import { type Multikey, parseMultikey } from '../../protocol/keys.ts'
import type { Digest } from '../../protocol/objects/proof.ts'
import type { UncheckedObject } from '../../protocol/objects/signed-object.ts'

interface Asker {
  resolve(valid: boolean[]): void
  reject(error: unknown): void
}

export const nativeDigest: Digest = (text) => hash('sha256', text, 'buffer')

/** In base64url; empty for a key under which nothing is valid. */
const usableKeys: LRUCache<Multikey, string> = new LRUCache({
  max: 10_000,
  memoMethod(key) {
    try {
      const { type, bytes } = parseMultikey(key)
      // OpenSSL takes keys that clients' stricter check refuses, and they would blame the host for what it passed on.
      const isUsable = type === 'ed25519' && !ed25519.Point.fromBytes(bytes, false).isSmallOrder()
      return isUsable ? Buffer.from(bytes).toString('base64url') : ''
    } catch {
      return ''
    }
  },
})

/** One signature, at once. */
export function checkSignature(key: Multikey, bytes: Uint8Array, signature: Uint8Array): boolean {
  const x = usableKeys.memo(key)
  return x !== '' && verify(null, bytes, { key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' }, signature)
}

/** One for the process. It answers in order, and keeps the process alive only while it is asked something. */
let thread: { readonly worker: Worker; readonly askers: Asker[] } | undefined

/**
 * Verifies on another core while the main thread parses and stores. Node's thread pool is slower at this: it costs a
 * wake-up for each signature, and its four threads take the core of the main one.
 */
export async function checkSignatures(objects: readonly UncheckedObject[]): Promise<boolean[]> {
  if (objects.length === 0) return []
  const data = new Uint8Array(objects.length * 128)
  for (const [index, { signedBytes, signature }] of objects.entries()) {
    data.set(signedBytes, index * 128)
    data.set(signature, index * 128 + 64)
  }
  const keys = objects.map(({ object }) => usableKeys.memo(object.key))
  thread ??= startThread()
  const { worker, askers } = thread
  worker.ref()
  worker.postMessage({ keys, data }, [data.buffer])
  return new Promise((resolve, reject) => askers.push({ resolve, reject }))
}

function startThread(): NonNullable<typeof thread> {
  const askers: Asker[] = []
  const worker = new Worker(new URL('./signature-thread.js', import.meta.url), { execArgv: [] })
  worker.on('message', (valid: boolean[]) => {
    askers.shift()?.resolve(valid)
    if (askers.length === 0) worker.unref()
  })
  worker.on('error', (error) => {
    thread = undefined
    for (const { reject } of askers) reject(error)
  })
  return { worker, askers }
}
