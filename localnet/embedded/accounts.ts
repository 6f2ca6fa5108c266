import { entropyToMnemonic } from '@scure/bip39'
import { wordlist } from '@scure/bip39/wordlists/english.js'

/** Those of the mnemonics below, written out because deriving them would take most of a chain's start. */
export const fundedAddresses: readonly string[] = [
  'wasm19rl4cm2hmr8afy4kldpxz3fka4jguq0akuugk7',
  'wasm19355f0cu8zxrmvrarwgrp5074nng340sf9q4rh',
  'wasm1vg583af9tqjxmwkra5g2skpfk7qfw7j0m3zz9e',
  'wasm1z2ralvru0az2pv027703qjx8hn8nlwhpuqt3ah',
  'wasm1zn4j7298h97nn29jl63a8yaslflq6u25dq2pak',
  'wasm1k68t4s2ghzhcyyq369c3rqylvtdlfz58fz0d7h',
  'wasm1mvgjnz9fz4kcl3mkwu3f0enedxgxskqu9mg27n',
  'wasm19pz6cqt0xa99ve2w4lhzyatwz2hykwjllswk0d',
  'wasm17jf0syuhk534ynkd5xvnqghlu9fhwf7rtxgcfn',
  'wasm1klllka3d053rzmya98s55agpm2lm6qu2vl2wta',
]

/** Anyone can work these out. They are for the embedded chain alone. */
export const fundedMnemonics: readonly string[] = fundedAddresses.map((_, index) =>
  entropyToMnemonic(new Uint8Array(16).fill(index), wordlist),
)
