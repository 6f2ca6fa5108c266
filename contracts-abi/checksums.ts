// Generated from contracts/ by `npm run build:contracts`.

/** The SHA-256 of each .wasm file, as chains report it. */
export const checksums = {
  community: 'd0c3e4b1f78aa497554628a26c002b83d80b47d7aee96cdd9097550a4a6f9ce8',
  identity: 'a049c79f0f2276d0ec3d965678d8e8702f073a30ae69d2c78c27181a35fb4d13',
} as const

export type ContractName = keyof typeof checksums

/** A digest of the source that they were built from. */
export const builtFrom = 'a6a64a4ea717ebf6a41b90a38b2b052dfb623af978f6ab1daac80f7fd597482f'
