// Generated from contracts/ by `npm run build:contracts`.

/** The SHA-256 of each .wasm file, as chains report it. */
export const checksums = {
  community: 'e0287edea01aee25446b276763802ed3744117e157aa3bb464ed587d784b3189',
  identity: '67f37f9694f261fa5e3a019254fbb38501a6bf5813c8ef989c0471d5124c664e',
} as const

export type ContractName = keyof typeof checksums

/** A digest of the source that they were built from. */
export const builtFrom = '84c222ea809fb14d60b0967f85b5ee26e48a9599c19801bf3c57d0a4845e668a'
