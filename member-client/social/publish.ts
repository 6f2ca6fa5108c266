import { ForaError } from '../../protocol/errors.ts'
import { outcomeSchema } from '../../protocol/objects/answers.ts'
import { factsOf } from '../../protocol/objects/facts.ts'
import type { ObjectId } from '../../protocol/objects/ids.ts'
import { signObject } from '../../protocol/objects/signed-object.ts'
import type { Statement } from '../../protocol/objects/statements.ts'
import { faultOf, refusalFor } from '../../protocol/objects/visibility.ts'
import type { HostCalls } from './host-calls.ts'
import type { Participant } from './participant.ts'
import { askSeveral, hostMisbehaviour } from './several-hosts.ts'
import { attemptAt, forgetAttempt } from './unanswered.ts'

/** An object that at least one host has on its disk. */
export interface Sent {
  readonly id: ObjectId
  readonly hosts: readonly string[]
  /** No host can show it yet: each still lacks its parent, or has not read far enough in the chain. */
  readonly waiting: boolean
}

export interface Extras {
  /** The files that the statement names. */
  readonly files?: readonly Uint8Array[]
  readonly published?: number
  /** What the member means to say, for a statement that would count twice if it were signed twice. */
  readonly intent?: unknown
}

/** The date of the device's next object. It rises even if the clock is set back, since the last word holds. */
export function nextDate({ lastObject }: Participant): number {
  return Math.max(Date.now(), (lastObject?.read()?.published ?? 0) + 1)
}

/** Signs a statement and hands it to several hosts, so that one that takes it and drops it does no harm. */
export async function say(participant: Participant, statement: Statement, extras: Extras = {}): Promise<Sent> {
  const { community, identity, lastObject } = participant
  const { files = [], published = nextDate(participant), intent } = extras
  const last = lastObject?.read()
  const sequence = last === undefined ? 0 : last.sequence + 1
  const hints = { seenHeight: community.complete.height, ...(lastObject && { sequence, previous: last?.id }) }
  const draft = { author: identity.did, community: community.did, published, statement, ...hints }
  const attempt = attemptAt(participant, intent)
  const object = attempt.earlier ?? (await signObject(draft, identity.device))

  // A host that takes anything would hide the honest hosts' refusal.
  const refusal = (): ForaError | undefined => {
    const view = community.view()
    const fault = faultOf(
      object,
      factsOf(view, () => ({ [object.key]: 'current' })),
    )
    return fault && refusalFor(fault, view.nameOf(identity.did))
  }
  if (refusal() !== undefined) await community.refresh()
  const refused = refusal()
  if (refused !== undefined) throw refused

  const handIn = async (host: HostCalls): Promise<boolean> => {
    for (const body of files) await host.file('images', { as: identity, body })
    const outcome = await host.json('outbox', outcomeSchema, { as: identity, body: object.activity })
    if (outcome.state === 'refused' || outcome.id !== object.id)
      throw hostMisbehaviour(host.origin, 'acknowledged something else')
    return outcome.state === 'waiting'
  }
  let isInDoubt = attempt.earlier !== undefined
  const noteDoubt = (error: unknown): never => {
    isInDoubt ||= !(error instanceof ForaError) || error.kind === 'unavailable' || error.kind === 'untrustworthy'
    throw error
  }
  attempt.keep(object)
  const answers = await askSeveral(community, (host) => handIn(host).catch(noteDoubt), {
    patient: files.length > 0,
  }).catch((error) => {
    if (!isInDoubt) attempt.forget()
    throw error
  })
  attempt.forget()
  if (statement.kind === 'delete') forgetAttempt(participant, statement.post)
  if (object.published > (last?.published ?? 0) || attempt.earlier === undefined) {
    lastObject?.write({ id: object.id, sequence, published: object.published })
  }
  return { id: object.id, hosts: answers.map(({ host }) => host), waiting: answers.every(({ value }) => value) }
}
