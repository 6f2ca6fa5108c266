// Builds contracts-abi/ from contracts/. It needs Debian's rustc-web, cargo-web, rust-web-src and lld-22, or
// FORA_RUST_BIN and FORA_WASM_LD naming another toolchain that has the standard library's source.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import binaryen from 'binaryen'
import { compile } from 'json-schema-to-typescript'
import { cacheDir } from '../localnet/cache.ts'
import { contractNames, sourceDigest } from './contract-sources.ts'

const toolchain: string = process.env.FORA_RUST_BIN ?? '/usr/bin'
const target: string = process.env.CARGO_TARGET_DIR ?? join(cacheDir(), 'cargo')
const wasmTarget: string = join(target, 'wasm')
const banner = '// Generated from contracts/ by `npm run build:contracts`.'

// Chains refuse the bulk-memory instructions in Rust's prebuilt library, so the library is built too.
const rustFlags: readonly string[] = [
  '-Ctarget-cpu=mvp',
  `-Clinker=${process.env.FORA_WASM_LD ?? 'wasm-ld-22'}`,
  '-Clink-arg=--allow-undefined',
  '-Zlocation-detail=none',
  // A chain tells nobody what a panic or a `Debug` would have printed.
  '-Zunstable-options',
  '-Cpanic=immediate-abort',
  '-Zfmt-debug=none',
  `--remap-path-prefix=${process.env.CARGO_HOME ?? join(homedir(), '.cargo')}=`,
  `--remap-path-prefix=${resolve('contracts')}=`,
]

/** Fora's contracts leave a tenth of a chain's limit on code to spare, which takes Binaryen's passes after rustc's. */
function shrink(wasm: Uint8Array): Uint8Array {
  const module = binaryen.readBinary(wasm)
  module.setFeatures(binaryen.Features.MVP)
  binaryen.setOptimizeLevel(2)
  binaryen.setShrinkLevel(2)
  module.optimize()
  module.runPasses(['strip-debug', 'strip-producers', 'strip-target-features'])
  return module.emitBinary()
}

function buildWasm(name: string): Uint8Array {
  const options = [
    '--release',
    '--locked',
    '--lib',
    '--target=wasm32-unknown-unknown',
    '-Zbuild-std=std,panic_abort',
    '-Zbuild-std-features=optimize_for_size',
  ]
  execFileSync(join(toolchain, 'cargo'), ['build', `--package=fora-${name}`, ...options], {
    cwd: 'contracts',
    stdio: 'inherit',
    env: {
      ...process.env,
      RUSTC: join(toolchain, 'rustc'),
      RUSTC_BOOTSTRAP: '1',
      CARGO_ENCODED_RUSTFLAGS: rustFlags.join('\x1f'),
      CARGO_TARGET_DIR: wasmTarget,
    },
  })
  return shrink(readFileSync(join(wasmTarget, 'wasm32-unknown-unknown', 'release', `fora_${name}.wasm`)))
}

/** Each contract has a program `<name>-schema` that prints one schema, whose definitions are its types. */
async function writeTypes(name: string): Promise<void> {
  const printed = execFileSync('cargo', ['run', '--quiet', '--locked', `--bin=${name}-schema`], {
    cwd: 'contracts',
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, CARGO_TARGET_DIR: target },
  })
  const { $schema, definitions } = JSON.parse(printed)
  writeFileSync(`contracts-abi/${name}.schema.json`, `${JSON.stringify({ $schema, definitions }, null, 2)}\n`)
  const options = {
    bannerComment: banner,
    unreachableDefinitions: true,
    additionalProperties: false,
    ignoreMinAndMaxItems: false,
  }
  const types = await compile({ type: 'object', definitions }, 'Root', options)
  // The schema's root is no type of ours, and neither are the generator's remarks about it.
  const tidy = types
    .replace(/^export interface Root \{\}\n/m, '')
    .replace(/( \*\n)? \* This interface was referenced by .*\n.*\n/g, '')
    .replace(/^\/\*\*\n \*\/\n/gm, '')
    .replace(/^export interface (\w+) \{\}/gm, 'export type $1 = {}')
    .replace(/([:=]) \{\}/g, '$1 Record<string, never>')
  writeFileSync(`contracts-abi/${name}.ts`, tidy)
}

const source: string = sourceDigest()
const checksums: Record<string, string> = {}
for (const name of contractNames()) {
  await writeTypes(name)
  const wasm = buildWasm(name)
  writeFileSync(`contracts-abi/${name}.wasm`, wasm)
  checksums[name] = createHash('sha256').update(wasm).digest('hex')
}
writeFileSync(
  'contracts-abi/checksums.ts',
  `${banner}

/** The SHA-256 of each .wasm file, as chains report it. */
export const checksums = ${JSON.stringify(checksums, null, 2)} as const

export type ContractName = keyof typeof checksums

/** A digest of the source that they were built from. */
export const builtFrom = '${source}'
`,
)
execFileSync('npx', ['biome', 'check', '--write', 'contracts-abi'], { stdio: 'inherit' })
