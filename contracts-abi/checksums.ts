// Generated from contracts/ by `npm run build:contracts`.

/** The SHA-256 of each .wasm file, as chains report it. */
export const checksums = {
  community: '537eb3e880f58cce547e46a699fbe16d5124e8e926b81fc7ffbe32a781103256',
  identity: 'ad64ee4650eb488ddf2e75896de3961afd39cb057352e87d0aabe682e6a25dcb',
} as const

export type ContractName = keyof typeof checksums

/** A digest of the source that they were built from. */
export const builtFrom = '5343fcd7782ecebe027d4e312ca05cd7a57ae1ed0ca80625202859dfa29b9425'
