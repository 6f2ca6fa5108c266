// The derivations are those of wasmd's x/wasm/keeper/addresses.go.
import { sha256 } from '@noble/hashes/sha2.js'
import { concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { bech32 } from '@scure/base'

export function u64(value: number): Uint8Array {
  return hexToBytes(value.toString(16).padStart(16, '0'))
}

/** An address that the `wasm` module derives from a key (ADR-028). */
export function contractAddress(prefix: string, key: Uint8Array): string {
  return bech32.encodeFromBytes(prefix, sha256(concatBytes(sha256(utf8ToBytes('module')), utf8ToBytes('wasm\0'), key)))
}

/** Where `instantiate2` will put a contract. The message counts only if the sender chose to fix it. */
export function predictAddress(checksum: string, creator: string, salt: Uint8Array, message?: Uint8Array): string {
  const { prefix, bytes } = bech32.decodeToBytes(creator)
  const parts = [hexToBytes(checksum), bytes, salt, message ?? new Uint8Array()]
  return contractAddress(prefix, concatBytes(...parts.flatMap((part) => [u64(part.length), part])))
}
