import { limits } from '../../protocol/limits.ts'
import type { FetchWeb } from '../../protocol/resolution/did-web.ts'
import type { Network } from '../network/network.ts'

export function fetchWebThrough(network: Network): FetchWeb {
  return (host, path) =>
    network.request(network.originOf(host) + path, {
      headers: { accept: 'application/did+json, application/json' },
      maxBytes: limits.webDidBytes.value,
      timeoutMs: limits.webDidMs.value,
      // The domain itself has to vouch for its DID.
      followRedirects: false,
    })
}
