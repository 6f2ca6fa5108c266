// The thread of signatures.ts. It is plain JavaScript because a worker does not inherit a TypeScript loader.
import { createPublicKey, verify } from 'node:crypto'
import { parentPort } from 'node:worker_threads'
import { LRUCache } from 'lru-cache'

const publicKeys = new LRUCache({
  max: 10_000,
  memoMethod: (x) => createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } }),
})

// For each key, `data` holds 64 bytes that were signed and then the 64 of the signature.
parentPort.on('message', ({ keys, data }) => {
  const half = (index) => data.subarray(index * 64, index * 64 + 64)
  const check = (key, index) => key !== '' && verify(null, half(2 * index), publicKeys.memo(key), half(2 * index + 1))
  parentPort.postMessage(keys.map(check))
})
