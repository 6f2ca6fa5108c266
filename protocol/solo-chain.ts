// A solo chain is the embedded chain that `fora serve` keeps. Its id marks it, and so does every DID on it.
import { type Did, parseForaDid } from './did.ts'

export const soloChainPrefix = 'fora-solo-'

/** Whether one operator keeps a chain, with no validators to check them. */
export function isSoloChain(id: string): boolean {
  return id.startsWith(soloChainPrefix)
}

/** For a community's DID, a registry's or a member's `did:fora`. */
export function isOnSoloChain(did: Did): boolean {
  return isSoloChain(parseForaDid(did).chain)
}

export const soloChainNotice: string =
  'One operator keeps this record, and no validators check it. They can stop it, leave things out or add what nobody ' +
  'decided. They cannot change its past unnoticed by a host that mirrors it.'

/** Where the host that keeps one lets others read it. */
export const soloChainPath = '/chain'
