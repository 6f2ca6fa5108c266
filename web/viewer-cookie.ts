import { createHash } from 'node:crypto'
import type { CommunityView } from '../protocol/community/view.ts'
import { type Did, formatForaDid, parseContractDid } from '../protocol/did.ts'

/** Where the community's members keep their identities. */
export function registryOf({ did, summary }: CommunityView): Did | undefined {
  return summary.registry
    ? formatForaDid({ chain: parseContractDid(did).chain, contract: summary.registry })
    : undefined
}

/** One for each identity that a browser holds. It names the host too, because cookies ignore ports. */
export function viewerCookie(origin: string, view: CommunityView): string {
  return viewerCookieFor(origin, registryOf(view) ?? view.did)
}

/** By a registry, or by a community that has none. */
export function viewerCookieFor(origin: string, contract: Did): string {
  const scope = `${origin} ${contract}`
  return `fora-viewer-${createHash('sha256').update(scope).digest('hex').slice(0, 8)}`
}
