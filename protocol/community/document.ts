import { didContext, foraContext, foraContext2 } from '../../contexts/urls.ts'
import { canonicalJson } from '../canonical.ts'
import { formatForaDid, parseContractDid } from '../did.ts'
import type { Section } from './records.ts'
import { isUpgraded } from './upgrade.ts'
import type { CommunityView } from './view.ts'

const sections: readonly Section[] = [
  'admittors',
  'bans',
  'blockedDomains',
  'channels',
  'controller',
  'decisions',
  'enforcers',
  'members',
  'pendingChanges',
]

/** The community's DID document as canonical JSON (RFC 8785). */
export function communityDocument(view: CommunityView): string {
  return [...documentPieces(view)].join('')
}

/** Its lists are stored already serialised, so even a large document is only joined together. */
export function* documentPieces(view: CommunityView): Generator<string> {
  const members: Record<string, Iterable<string>> = {}
  for (const [name, value] of Object.entries(documentHead(view))) {
    if (value !== undefined) members[name] = [canonicalJson(value)]
  }
  for (const section of isUpgraded(view) ? [...sections, 'invitations' as const] : sections)
    members[section] = view.records.canonicalList(`document.${section}`)
  for (const [index, name] of Object.keys(members).sort().entries()) {
    yield `${index === 0 ? '{' : ','}"${name}":`
    yield* members[name] ?? []
  }
  yield '}'
}

/** All but the lists that grow with the community. Every node that has an id is in it. */
export function documentHead({ did, settings, summary }: CommunityView): Record<string, unknown> {
  const { profile, parameters, rules, contentKinds, seedHosts } = settings
  const { chain, contract } = parseContractDid(did)
  const governance = `${did}#governance`
  return {
    '@context': [didContext, summary.version === undefined ? foraContext : foraContext2],
    id: did,
    contractVersion: summary.version,
    verificationMethod: [{ id: governance, type: 'PassedProposal', controller: did, chain, contract }],
    assertionMethod: [governance],
    capabilityInvocation: [governance],
    service: seedHosts.map((host, index) => ({
      id: `${did}#host-${index + 1}`,
      type: 'ForaHost',
      serviceEndpoint: host,
    })),
    profile: { displayName: profile.name, handle: profile.handle, about: profile.summary },
    registry: summary.registry && formatForaDid({ chain, contract: summary.registry }),
    parameters,
    rules,
    contentKinds,
  }
}
