import type { FetchWeb } from '../../protocol/resolution/did-web.ts'
import { fetchWebThrough } from './fetch-web.ts'

/** For a program that is no host. A member chooses their DID's domain, so it gets no way into this machine's network. */
export function guardedFetchWeb(allowHosts: string[]): FetchWeb {
  return async (host, path) => {
    const { Network } = await import('../network/network.ts')
    const network = new Network({ allowHosts })
    return fetchWebThrough(network)(host, path).finally(() => network.close())
  }
}
