import { concatBytes } from '@noble/hashes/utils.js'

/** A whole body, or undefined as soon as it is longer than it may be. */
export async function readBounded(
  body: ReadableStream<Uint8Array> | null,
  maxBytes: number,
): Promise<Uint8Array | undefined> {
  const chunks: Uint8Array[] = []
  const reader = body?.getReader()
  for (let size = 0, chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    size += chunk.value.length
    if (size > maxBytes) {
      // Not awaited: for a cloned body it settles only once the original is cancelled too.
      reader?.cancel().catch(() => {})
      return undefined
    }
    chunks.push(chunk.value)
  }
  return concatBytes(...chunks)
}
