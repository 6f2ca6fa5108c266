import { readCode } from '../../../contracts-abi/code.ts'

/** The community contract with an empty custom section added: other code to a chain, and the same behaviour. */
export function nextRelease(): Uint8Array {
  return Buffer.concat([readCode('community'), Buffer.from([0, 5, 4]), Buffer.from('next')])
}

/** The community contract with its `migrate` entry point under another name. */
export function releaseThatCannotMigrate(): Uint8Array {
  const wasm = Buffer.from(readCode('community'))
  wasm.write('\x07renamed', wasm.indexOf('\x07migrate\x00'))
  return wasm
}
