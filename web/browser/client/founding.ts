import { deliver, signFor } from '../../../member-client/access.ts'
import {
  type Founded,
  type FoundingRequest,
  foundedSchema,
  foundingPath,
} from '../../../protocol/community/founding.ts'
import { type InvitationCode, invitationKey, newInvitationCode } from '../../../protocol/community/invitations.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { keepInvitations } from './invitations.ts'
import { PartialCommunity } from './partial-community.ts'
import { access, me } from './session.ts'

/** A founding whose end this browser has not seen. It is stored before anything is sent, since only it has the links. */
export interface Attempt {
  readonly request: FoundingRequest
  /** All that any try has named. */
  readonly codes: readonly InvitationCode[]
}

const keyOf = (founder: string): string => `founding 1 ${founder}`

export function attemptOf(founder: string): Attempt | undefined {
  return JSON.parse(localStorage.getItem(keyOf(founder)) ?? 'null') ?? undefined
}

export type Terms = Omit<FoundingRequest, 'id' | 'founder' | 'invitations'>

/** After an attempt that may have got through, it keeps that one's id, and so ends in that community if it exists. */
export async function found(terms: Terms, handle: string, people: number): Promise<Founded> {
  const { did } = await me()
  const earlier = attemptOf(did)
  const known = earlier?.codes ?? []
  const codes = [...known, ...Array.from({ length: people - known.length }, newInvitationCode)]
  const id = earlier?.request.id ?? crypto.randomUUID()
  const request = { ...terms, id, founder: { did, handle }, invitations: codes.slice(0, people).map(invitationKey) }
  localStorage.setItem(keyOf(did), JSON.stringify({ request, codes } satisfies Attempt))
  const founded = await ask(request).catch((error: unknown) => {
    const isRefused = error instanceof ForaError && error.kind !== 'unavailable' && error.kind !== 'untrustworthy'
    if (isRefused && earlier === undefined) localStorage.removeItem(keyOf(did))
    throw error
  })
  return settleIn(founded, codes)
}

export async function finishFounding(): Promise<Founded> {
  const attempt = attemptOf((await me()).did)
  if (attempt === undefined)
    throw new ForaError('conflict', 'finished', 'It has been finished in another tab. Look under Communities.')
  return settleIn(await ask(attempt.request), attempt.codes)
}

function ask(request: FoundingRequest): Promise<Founded> {
  return access.hosts.json(location.origin, foundingPath, foundedSchema, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(request),
    timeoutMs: limits.requestMs.value,
  })
}

/** Keeps the links that the community really has, and takes the founder's seat. */
async function settleIn(founded: Founded, codes: readonly InvitationCode[]): Promise<Founded> {
  const { did, voter } = await me()
  const keys = codes.map(invitationKey)
  const { seat, issued } = await new PartialCommunity(access, founded.did).read((community) => {
    const view = community.view()
    return { seat: view.member(did), issued: keys.map((key) => view.invitation(key) !== undefined) }
  })
  await keepInvitations(
    founded.did,
    codes.filter((_, index) => issued[index]),
  )
  if (seat?.status === 'invited') {
    await deliver(
      access,
      founded.did,
      await signFor(access, founded.did, did, voter, { join: { handle: seat.handle } }),
    )
  }
  localStorage.removeItem(keyOf(did))
  return founded
}
