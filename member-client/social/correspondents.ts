// Members of other communities, as senders and recipients of direct messages.
import { originOf } from '../../protocol/activitystreams/ids.ts'
import { canonicalJson } from '../../protocol/canonical.ts'
import type { Did } from '../../protocol/did.ts'
import { correspondentSchema } from '../../protocol/direct-messages/answers.ts'
import { ForaError, quoted } from '../../protocol/errors.ts'
import type { MemberState } from '../../protocol/identity/member-state.ts'
import type { Participant } from './participant.ts'
import { askSeveral } from './several-hosts.ts'

/** By address or DID. Each host that is asked learns the way to them, and all must give the same answer. */
export async function findCorrespondent(
  participant: Participant,
  name: string,
): Promise<{ did: Did; keys: MemberState }> {
  const { community, identity } = participant
  const isDid = name.startsWith('did:')
  const { services = [], also_known_as: aliases = [] } =
    (isDid ? await readableKeys(participant, name) : undefined)?.stored?.document ?? {}
  const origins = [...services.map(({ endpoint }) => endpoint), ...aliases].flatMap((url) => originOf(url) ?? [])
  const query = { name, hosts: origins.slice(0, 4).join(' ') || undefined }
  const answers = await askSeveral(community, (host) =>
    host.json('correspondents', correspondentSchema, { as: identity, query }),
  )
  const [did = name, ...others] = new Set(answers.map(({ value }) => value.did))
  const told = answers.flatMap(({ value }) => value.keys ?? [])
  if (others.length > 0 || (isDid && did !== name)) throw disagreement(name)
  const keys = await readableKeys(participant, did)
  if (keys !== undefined) return { did, keys }
  if (new Set(told.map((each) => canonicalJson(each))).size > 1) throw disagreement(name)
  if (told[0] !== undefined) return { did, keys: told[0] }
  const advice = isDid ? 'Use their address, such as sam.orchard@other.example.' : 'Try again later.'
  throw new ForaError('refused', 'unknown_keys', `The keys of ${quoted(name)} cannot be had. ${advice}`)
}

/** Undefined for a DID on a chain or registry that neither this client nor its hosts read. */
export async function readableKeys({ community }: Participant, did: Did): Promise<MemberState | undefined> {
  try {
    return await community.access.members.member(did)
  } catch (error) {
    if (
      error instanceof ForaError &&
      ['not_followed', 'unknown_log', 'unknown_chain', 'not_member'].includes(error.code)
    )
      return undefined
    throw error
  }
}

function disagreement(name: string): ForaError {
  return new ForaError('untrustworthy', 'hosts_disagree', `Hosts disagree on who ${quoted(name)} is. Nothing was sent.`)
}
