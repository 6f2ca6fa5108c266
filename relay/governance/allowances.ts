import * as z from 'zod'
import type { CommunityView } from '../../protocol/community/view.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import type { Payload } from '../../protocol/message.ts'
import { day, instantOf } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import { createBudget } from './budget.ts'
import type { Invitees } from './invitees.ts'

/** Books a message that the contract would take, and returns a way to refund it. Throws if the host will not pay. */
export type Allowance = (contract: Did, payload: Payload, gas: number, caller: string) => () => void

const joinByLink = z.object({ join: z.object({ invitation: z.object({}) }) })
const newIdentity = z.object({ create: z.object({ document: z.object({ authentication: z.array(z.string()) }) }) })

/** Decides which part of the day's gas a message draws on. */
export function createAllowance(context: HostContext, invitees: Invitees): Allowance {
  const { communities, config, now } = context
  const budget = createBudget(context)
  const limitNewcomers = createRateLimit(limits.newcomerMessagesPerCaller, day, now)

  /** Where founding is open, anyone can give themselves a vote. */
  const isUnvetted = ({ did, summary }: CommunityView): boolean =>
    config.founding === 'open' &&
    !config.communities.includes(did) &&
    instantOf(now()) - summary.founded.time < limits.newCommunityDays.value * day

  /** A community in which the signer has a say, or to which they hold a link: an established one, if there is any. */
  const standingOf = (contract: Did, { signer, action }: Payload): CommunityView | undefined => {
    const keys = newIdentity.safeParse(action).data?.create.document.authentication ?? []
    const invitedTo = joinByLink.safeParse(action).success ? contract : invitees.take(keys)
    let found: CommunityView | undefined
    for (const community of [communities.find(contract) ?? [], communities.all()].flat()) {
      const view = community.view()
      if (view.did !== invitedTo && !hasSay(view, signer)) continue
      if (!isUnvetted(view)) return view
      found = view
    }
    return found
  }

  const bookAsUsual: Allowance = (contract, payload, gas, caller) => {
    const standing = standingOf(contract, payload)
    if (standing !== undefined) return budget(payload.signer, gas, isUnvetted(standing) ? 'new communities' : undefined)
    limitNewcomers(caller)
    return budget(payload.signer, gas, 'newcomers')
  }

  /**
   * Each such message stands against one that a stranger had to send first, out of the newcomers' share: leaving against
   * joining, a change of keys against making the identity. So a loop of strangers spends that share before this one.
   */
  const isWayOut = (contract: Did, { signer, action }: Payload): boolean => {
    const [kind = ''] = Object.keys(action as object)
    const isMember = (view: CommunityView): boolean => view.member(signer) !== undefined && !view.member(signer)?.ended
    const community = communities.find(contract)
    if (community === undefined) return kind !== 'create' && communities.all().some(({ view }) => isMember(view()))
    const isKeyChange = kind === 'replace_key' && signer.startsWith('did:fora:')
    return (kind === 'leave' || kind === 'keep_seat' || isKeyChange) && isMember(community.view())
  }

  return (contract, payload, gas, caller) => {
    try {
      return bookAsUsual(contract, payload, gas, caller)
    } catch (error) {
      if (!(error instanceof ForaError) || error.kind !== 'rateLimited' || !isWayOut(contract, payload)) throw error
      return budget(payload.signer, gas, 'reserve')
    }
  }
}

function hasSay(view: CommunityView, signer: Did): boolean {
  const member = view.member(signer)
  if (member === undefined) return false
  const office = view.officer('admittor', signer) ?? view.officer('enforcer', signer)
  return member.power > 0 || member.status === 'invited' || office !== undefined
}
