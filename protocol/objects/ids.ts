import { bytesToHex } from '@noble/hashes/utils.js'
import * as z from 'zod'
import { portableDigest } from './proof.ts'

/**
 * 64 hex digits: 12 of the object's date in milliseconds, then the start of the hash of everything but its proof.
 * So an id names no host, outlives the key that signed it, and sorts by date.
 */
export type ObjectId = string

/** What a reply can answer: a member's or a guest's post by its id, or a proposal as `proposal-12`. */
export type PostId = string

export const postIdPattern = '(?:[0-9a-f]{64}|proposal-[1-9][0-9]{0,14})'

export const postIdSchema = z.string().regex(new RegExp(`^${postIdPattern}$`), "expected a post's id")

export const hashSchema = z.string().regex(/^[0-9a-f]{64}$/, 'expected 64 lower-case hex digits')

export function objectId(published: number, hash: Uint8Array): ObjectId {
  return published.toString(16).padStart(12, '0') + bytesToHex(hash.subarray(0, 26))
}

/** Every host derives the same id from a guest's post's address. No member's object is dated 0. */
export function guestPostId(url: string): PostId {
  return objectId(0, portableDigest(url))
}

export function isGuestPostId(id: PostId): boolean {
  return id.startsWith('000000000000')
}

export function proposalPostId(proposal: number): PostId {
  return `proposal-${proposal}`
}

/** The proposal's number, if the id names one. */
export function proposalOf(id: PostId): number | undefined {
  return id.startsWith('proposal-') ? Number(id.slice('proposal-'.length)) : undefined
}
