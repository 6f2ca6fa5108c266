// Generated from contracts/ by `npm run build:contracts`.

/** The SHA-256 of each .wasm file, as chains report it. */
export const checksums = {
  community: '0f7507bbcfa37b5fa068798918b9b7ee05de257266d2a1f85b2de48362bf79d6',
  identity: '67f37f9694f261fa5e3a019254fbb38501a6bf5813c8ef989c0471d5124c664e',
} as const

export type ContractName = keyof typeof checksums

/** A digest of the source that they were built from. */
export const builtFrom = 'f3e37a0965eb46beca7c0103bde4543f5894f8fb122eb26c8a0280770a0185ac'
