import { readFileSync } from 'node:fs'
import type { ContractName } from './checksums.ts'

export function readCode(name: ContractName): Uint8Array {
  return readFileSync(new URL(`./${name}.wasm`, import.meta.url))
}
