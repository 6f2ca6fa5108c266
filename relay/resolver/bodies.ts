// A large community's document is megabytes long. It is read piece by piece, letting other requests in between.
import { setImmediate } from 'node:timers/promises'
import { LRUCache } from 'lru-cache'
import type { Did } from '../../protocol/did.ts'

const smallLength = 65_536
const cachedBytes = 48_000_000
const readyBytes = 16_000_000

/** A long body is streamed, so that a slow reader holds only a piece of it. */
export function bodyOf(pieces: Iterable<string>): BodyInit {
  const rest = pieces[Symbol.iterator]()
  const take = (): { text: string; isLast: boolean } => {
    for (let text = ''; ; ) {
      const piece = rest.next()
      text += piece.value ?? ''
      if (piece.done || text.length > smallLength) return { text, isLast: piece.done === true }
    }
  }
  const first = take()
  if (first.isLast) return first.text
  return new ReadableStream({
    start: (stream) => stream.enqueue(Buffer.from(first.text)),
    async pull(stream) {
      await setImmediate()
      const { text, isLast } = take()
      stream.enqueue(Buffer.from(text))
      if (isLast) stream.close()
    },
  })
}

type Bytes = Buffer<ArrayBuffer>

/** The latest document of each DID that is asked for. A version's bytes never change. */
export class LatestDocuments {
  readonly #built: LRUCache<Did, { readonly version: string; readonly bytes: Bytes }> = new LRUCache({
    maxSize: cachedBytes,
    sizeCalculation: ({ bytes }) => bytes.length,
  })
  readonly #building: Map<string, Promise<Bytes>> = new Map()

  async get(did: Did, version: string, pieces: () => Iterable<string>): Promise<Bytes> {
    const built = this.#built.get(did)
    if (built?.version === version) return built.bytes
    const key = `${did} ${version}`
    const building = this.#building.get(key) ?? gather(pieces()).finally(() => this.#building.delete(key))
    this.#building.set(key, building)
    const bytes = await building
    this.#built.set(did, { version, bytes })
    return bytes
  }
}

async function gather(pieces: Iterable<string>): Promise<Bytes> {
  const chunks: Buffer[] = []
  for (const piece of pieces) {
    chunks.push(Buffer.from(piece))
    if (piece.length > smallLength) await setImmediate()
  }
  return Buffer.concat(chunks)
}

interface ReadyAnswer {
  readonly size: number
  answer(): Response
  isCurrent(): boolean
}

/** Answers with small current documents, by the request, so that asking again costs no parsing and no query. */
export class ReadyAnswers {
  readonly #answers: LRUCache<string, ReadyAnswer> = new LRUCache({
    max: 5000,
    maxSize: readyBytes,
    maxEntrySize: 4 * smallLength,
    sizeCalculation: ({ size }, request) => size + request.length,
  })

  get(request: string): Response | undefined {
    const ready = this.#answers.get(request)
    return ready?.isCurrent() ? ready.answer() : undefined
  }

  keep(request: string, size: number, answer: () => Response, isCurrent: () => boolean): void {
    this.#answers.set(request, { size, answer, isCurrent })
  }
}
