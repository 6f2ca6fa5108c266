import { bech32 } from '@scure/base'
import { ForaError, quoted } from './errors.ts'

export type Did = string

/** A community is `did:fora:<chain>:<contract>`; a member of a registry adds `:<id>`. */
export interface ForaDid {
  readonly chain: string
  readonly contract: string
  readonly id?: string
}

const syntax: RegExp = /^did:fora:([A-Za-z0-9._-]{1,50}):([a-z0-9]{8,128})(?::([a-z0-9]{1,64}))?$/

export function formatForaDid({ chain, contract, id }: ForaDid): Did {
  return `did:fora:${chain}:${contract}${id === undefined ? '' : `:${id}`}`
}

export function parseForaDid(text: string): ForaDid {
  const refuse = (reason: string): ForaError =>
    new ForaError('invalid', 'invalid_did', `${quoted(text)} is not a Fora DID: ${reason}.`)
  const [, chain, contract, id] = syntax.exec(text) ?? []
  if (chain === undefined || contract === undefined) {
    throw refuse('expected did:fora:<chain id>:<lower-case contract address>')
  }
  if (!bech32.decodeUnsafe(contract, false)) throw refuse('its address fails its checksum; was it copied whole?')
  return id === undefined ? { chain, contract } : { chain, contract, id }
}

/** The DID of the registry that holds a member's `did:fora`. */
export function registryOf(member: Did): Did {
  const { chain, contract } = parseForaDid(member)
  return formatForaDid({ chain, contract })
}

/** Parses the DID of a whole contract: a community, or a registry without a member's id. */
export function parseContractDid(text: string): ForaDid {
  const did = parseForaDid(text)
  if (did.id !== undefined) {
    throw new ForaError('invalid', 'invalid_did', `${quoted(text)} is a member's DID; expected a community's.`)
  }
  return did
}
