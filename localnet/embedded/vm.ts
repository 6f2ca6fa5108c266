// The interface between a contract and its chain is that of CosmWasm 2: packages/std/src/{imports,exports}.rs.
import { messageOf } from '../../protocol/errors.ts'
import { addressBytes, addressFrom, normalAddress } from './bank.ts'
import { unsupported } from './errors.ts'
import { verifyEd25519, verifySecp256k1 } from './signatures.ts'
import type { Entry, Store } from './store.ts'

/** What one call of a contract can reach. */
export interface Surroundings {
  readonly store: Store
  /** The contract's address, which names its space in the store. */
  readonly address: string
  readonly readOnly: boolean
  queryChain(request: Buffer): unknown
}

type Exported = (...pointers: number[]) => number
type Import = (...pointers: number[]) => unknown

const maxValueBytes: number = 128 * 1024
const descending = 2

/** A contract's memory. Data crosses in regions: three words, for offset, capacity and length. */
class Memory {
  exports: WebAssembly.Exports = {}

  read(region: number): Buffer {
    const bytes = this.#bytes()
    const offset = bytes.readUInt32LE(region)
    return Buffer.from(bytes.subarray(offset, offset + bytes.readUInt32LE(region + 8)))
  }

  fill(region: number, data: Uint8Array): void {
    const bytes = this.#bytes()
    if (data.length > bytes.readUInt32LE(region + 4)) throw new RangeError('Region too small')
    bytes.set(data, bytes.readUInt32LE(region))
    bytes.writeUInt32LE(data.length, region + 8)
  }

  /** A new region, or the null pointer for no data. */
  give(data: Uint8Array | undefined): number {
    if (data === undefined) return 0
    const region = (this.exports.allocate as Exported)(data.length)
    this.fill(region, data)
    return region
  }

  /** A view is void once the memory has grown, so none is kept. */
  #bytes(): Buffer {
    return Buffer.from((this.exports.memory as WebAssembly.Memory).buffer)
  }
}

/** Each part is followed by its length. */
function sections(parts: readonly Buffer[]): Buffer {
  return Buffer.concat(parts.flatMap((part) => [part, Buffer.from(part.length.toString(16).padStart(8, '0'), 'hex')]))
}

function storageImports(memory: Memory, { store, address, readOnly }: Surroundings): Record<string, Import> {
  const iterators: Iterator<Entry>[] = []
  const next = (id: number): Entry | undefined => iterators[id - 1]?.next().value
  const bound = (region: number): Buffer | undefined => (region === 0 ? undefined : memory.read(region))
  const writable = (key: number): Buffer => {
    if (readOnly) throw new Error('Must not call a writing storage function in this context.')
    return memory.read(key)
  }
  return {
    db_read: (key) => memory.give(store.get(address, memory.read(key))),
    db_write(key, region) {
      const value = memory.read(region)
      if (value.length > maxValueBytes) throw new RangeError(`Value too big. Tried to write ${value.length} bytes`)
      store.put(address, writable(key), value)
    },
    db_remove: (key) => store.remove(address, writable(key)),
    db_scan: (start, end, order) =>
      iterators.push(store.range(address, bound(start), bound(end), order === descending)),
    db_next: (id) => memory.give(sections(next(id) ?? [Buffer.alloc(0), Buffer.alloc(0)])),
    db_next_key: (id) => memory.give(next(id)?.[0]),
    db_next_value: (id) => memory.give(next(id)?.[1]),
  }
}

function chainImports(memory: Memory, { queryChain }: Surroundings): Record<string, Import> {
  const text = (region: number): string => memory.read(region).toString()
  const errorOf = (work: () => void): number => {
    try {
      work()
      return 0
    } catch (error) {
      return memory.give(Buffer.from(messageOf(error)))
    }
  }
  return {
    addr_validate: (source) =>
      errorOf(() => {
        if (normalAddress(text(source)) !== text(source)) throw new Error('address not normalized')
      }),
    addr_canonicalize: (source, target) => errorOf(() => memory.fill(target, addressBytes(text(source)))),
    addr_humanize: (source, target) =>
      errorOf(() => memory.fill(target, Buffer.from(addressFrom(memory.read(source))))),
    ed25519_verify: (data, signature, key) =>
      verifyEd25519(memory.read(data), memory.read(signature), memory.read(key)),
    secp256k1_verify: (hash, signature, key) =>
      verifySecp256k1(memory.read(hash), memory.read(signature), memory.read(key)),
    query_chain: (request) => memory.give(Buffer.from(JSON.stringify(queryChain(memory.read(request))))),
    debug() {},
    abort(message) {
      throw new Error(`Aborted: ${text(message)}`)
    },
  }
}

/** Runs an entry point in a fresh instance, as a chain does, and throws the contract's error. Nothing meters it. */
export function callContract<T>(code: WebAssembly.Module, entry: string, args: Uint8Array[], world: Surroundings): T {
  const memory = new Memory()
  const env = { ...storageImports(memory, world), ...chainImports(memory, world) }
  for (const { name } of WebAssembly.Module.imports(code)) {
    env[name] ??= () => {
      throw unsupported(`the import ${name}`)
    }
  }
  memory.exports = new WebAssembly.Instance(code, { env }).exports
  const run = memory.exports[entry] as Exported | undefined
  if (run === undefined) throw new Error(`Missing export ${entry}`)
  const pointers = args.slice(0, run.length).map((arg) => memory.give(arg))
  const result: { ok: T } | { error: string } = JSON.parse(memory.read(run(...pointers)).toString())
  if ('error' in result) throw new Error(result.error)
  return result.ok
}
