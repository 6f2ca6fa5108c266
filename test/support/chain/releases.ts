import { readFileSync } from 'node:fs'
import type { ContractName } from '../../../contracts-abi/checksums.ts'
import { readCode } from '../../../contracts-abi/code.ts'
import type { Parameters } from '../../../contracts-abi/community.ts'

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

/** The code that the first release shipped. */
export function firstRelease(name: ContractName): Uint8Array {
  return readFileSync(new URL(`../../fixtures/contracts-1/${name}.wasm`, import.meta.url))
}

/** Without what the first release does not know, and with its default. */
export function forFirstRelease({ closeEarly: _, stake: __, dormancy: ___, ...parameters }: Parameters): Parameters {
  return { ...parameters, changeVote: false }
}

/** The community contract with a `migrate` that never ends. */
export async function releaseThatRunsAway(): Promise<Uint8Array> {
  const { default: binaryen } = await import('binaryen')
  const module = binaryen.readBinary(readCode('community'))
  module.removeExport('migrate')
  const { i32, createType } = binaryen
  const forever = module.block(null, [module.loop('again', module.br('again')), module.unreachable()], i32)
  module.addFunction('runaway', createType([i32, i32]), i32, [], forever)
  module.addFunctionExport('runaway', 'migrate')
  return module.emitBinary()
}
