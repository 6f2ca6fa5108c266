// A solo chain is the embedded chain that `fora serve` keeps. Its id marks it, and so does every DID on it.

export const soloChainPrefix = 'fora-solo-'

/** Whether one operator keeps a chain, with no validators to check them. */
export function isSoloChain(id: string): boolean {
  return id.startsWith(soloChainPrefix)
}

/** Where the host that keeps one lets others read it. */
export const soloChainPath = '/chain'
