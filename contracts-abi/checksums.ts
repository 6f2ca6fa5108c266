// Generated from contracts/ by `npm run build:contracts`.

/** The SHA-256 of each .wasm file, as chains report it. */
export const checksums = {
  community: 'cb44a7145f257d1b5af149147992c2caf77abbbf97764995c35d3eba1b63a5fb',
  identity: '6e3538d77bc0259307012125230d5c8784b7db4f44cfc19d756b8c4c4e9f68db',
} as const

export type ContractName = keyof typeof checksums

/** A digest of the source that they were built from. */
export const builtFrom = '15c7318950a5d74938908cd36b9be97241d5e6f2c03a1ed14c3842673ff996a6'
