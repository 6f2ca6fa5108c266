// An invitation link holds a one-time key. docs/did-method.md has its format.

import { sha256 } from '@noble/hashes/sha2.js'
import { randomBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { base64, base64urlnopad } from '@scure/base'
import * as z from 'zod'
import type { InvitationProof } from '../../contracts-abi/community.ts'
import { type Did, parseContractDid } from '../did.ts'
import { ForaError } from '../errors.ts'
import { type Multikey, type Signer, signerFromSecret } from '../keys.ts'
import type { Instant } from '../time.ts'
import type { InvitationBatch, InvitationLink } from './records.ts'
import type { CommunityView } from './view.ts'

/** The version, then 128 random bits. Short, so that its QR code prints small. */
export type InvitationCode = string

export type InvitationStatus = 'unused' | 'used' | 'revoked' | 'expired'

export function newInvitationCode(): InvitationCode {
  return `1${base64urlnopad.encode(randomBytes(16))}`
}

function signerOf(code: InvitationCode): Signer {
  if (!/^1[\w-]{22}$/.test(code)) {
    const message = 'This invitation link is incomplete. Copy all of it, or ask whoever sent it for another.'
    throw new ForaError('invalid', 'invalid_invitation', message)
  }
  return signerFromSecret('ed25519', sha256(utf8ToBytes(`Fora invitation key\n${code}`)))
}

/** What the contract holds of a link. */
export function invitationKey(code: InvitationCode): Multikey {
  return signerOf(code).publicKey
}

/** The code is in the fragment, which a browser sends to no host. */
export function invitationUrl(communityUrl: string, code: InvitationCode): string {
  return `${communityUrl}/join#${code}`
}

/** From a whole link, or the code alone. */
export function readInvitationCode(text: string): InvitationCode {
  const code = text.slice(text.indexOf('#') + 1).trim()
  signerOf(code)
  return code
}

/** Binds the link to the joiner's own DID and voting key, so that whoever relays it cannot use it for themselves. */
export async function proveInvitation(
  code: InvitationCode,
  community: Did,
  joiner: Did,
  votingKey: Multikey,
): Promise<InvitationProof> {
  const signer = signerOf(code)
  const signature = await signer.sign(invitationBytes(community, joiner, votingKey))
  return { key: signer.publicKey, signature: base64.encode(signature) }
}

/** What a link's key signs. */
export function invitationBytes(community: Did, joiner: Did, votingKey: Multikey): Uint8Array {
  return utf8ToBytes(['Fora invitation', parseContractDid(community).contract, joiner, votingKey].join('\n'))
}

export function invitationStatus(link: InvitationLink, batch: InvitationBatch, now: Instant): InvitationStatus {
  if (link.usedBy !== undefined) return 'used'
  if (link.revoked || batch.revoked) return 'revoked'
  return now < batch.expires ? 'unused' : 'expired'
}

/** The keys of links that a proposal or an admittor's measure has yet to issue, or of those that one member asked for. */
export function waitingKeys(view: CommunityView, now: Instant, holder?: Did): Multikey[] {
  const isHolders = (did: Did | undefined): boolean => holder === undefined || did === holder
  const proposals = [...view.openProposals(), ...view.notices()].filter(({ proposer }) => isHolders(proposer))
  const motions = view.motions(now).filter(({ officers }) => isHolders(officers[0]))
  const wanted = [...proposals.flatMap(({ actions }) => actions), ...motions.map(({ measure }) => measure)]
  return wanted.flatMap((one) => ('invite' in one ? one.invite.keys : []))
}

/** Undefined for a key that was never issued, and is not about to be. */
export function linkStatus(key: Multikey, view: CommunityView, now: Instant): InvitationStatus | 'waiting' | undefined {
  const link = view.invitation(key)
  const batch = link && view.invitationBatch(link.batch)
  if (link && batch) return invitationStatus(link, batch, now)
  return waitingKeys(view, now).includes(key) ? 'waiting' : undefined
}

/** What a host says of the links that it was asked to mail. */
export const mailOutcomesSchema = z.object({ outcomes: z.array(z.object({ failure: z.string().optional() })) })

export type MailOutcome = z.output<typeof mailOutcomesSchema>['outcomes'][number]

/** The terms of a link that can be used. Any other is refused with what became of it, and whom to ask. */
export function requireUnused(key: Multikey, view: CommunityView, now: Instant): InvitationBatch {
  const link = view.invitation(key)
  const batch = link && view.invitationBatch(link.batch)
  if (link === undefined || batch === undefined) {
    const message = 'This link is not one of this community’s invitations, or is not valid yet. Ask whoever sent it.'
    throw new ForaError('notFound', 'unknown_invitation', message)
  }
  const status = invitationStatus(link, batch, now)
  if (status === 'unused') return batch
  const what = {
    used: `has been used, by ${view.nameOf(link.usedBy ?? '')}. If that was not you, tell`,
    revoked: 'has been revoked. For a new one, ask',
    expired: 'has expired. For a new one, ask',
  }[status]
  throw new ForaError('conflict', `invitation_${status}`, `This invitation ${what} ${view.nameOf(batch.issuer)}.`)
}
