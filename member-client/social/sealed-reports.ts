// A report's reason is a letter like a direct message's, addressed to the post and encrypted to the enforcers.
import { openLetter, sealLetter } from '../../protocol/direct-messages/envelope.ts'
import { ForaError } from '../../protocol/errors.ts'
import type { PostId } from '../../protocol/objects/ids.ts'
import type { SignedObject } from '../../protocol/objects/signed-object.ts'
import type { StatementOf } from '../../protocol/objects/statements.ts'
import type { Identity } from '../identity.ts'
import type { Participant } from './participant.ts'

interface Report {
  readonly post: PostId
  readonly reason: string
  readonly published: number
}

export async function sealReport({ community, identity }: Participant, report: Report): Promise<string> {
  // One who has just lost the office must get nothing.
  await community.refresh()
  const enforcers = community.view().officers('enforcer')
  // An enforcer whose document cannot be had must not keep the report from the others.
  const states = await Promise.allSettled(enforcers.map(({ did }) => community.access.members.member(did)))
  const devices = states.flatMap((state) => (state.status === 'fulfilled' ? state.value.agreement : []))
  const failure = states.find((state) => state.status === 'rejected')
  if (failure !== undefined && devices.length === 0) throw failure.reason
  const { post, reason: text, published } = report
  const letter = { author: identity.did, community: community.did, to: [post], published, text }
  return sealLetter(letter, identity.device, [identity.agreement.publicKey, ...devices])
}

export async function openReport(
  report: SignedObject<StatementOf<'report'>>,
  { agreement, formerAgreements = [] }: Identity,
): Promise<{ readonly reason: string; readonly unreadable?: string }> {
  const { post, reason, envelope } = report.statement
  if (envelope === undefined) return { reason }
  try {
    const letter = { ...report, statement: { kind: 'message', to: [post], envelope } } as const
    return { reason: (await openLetter(letter, [agreement, ...formerAgreements])).text }
  } catch (error) {
    if (!(error instanceof ForaError)) throw error
    const isOlder = error.code === 'other_devices'
    const before = 'The reason was encrypted before you became an enforcer, or added this device.'
    return { reason: '', unreadable: isOlder ? before : 'The reason is damaged, and cannot be decrypted.' }
  }
}
