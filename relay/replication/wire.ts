// What hosts say to each other. The `v1` in the path is this format's version.
import { z } from 'zod'
import { limits } from '../../protocol/limits.ts'
import { batchSchema } from '../../protocol/objects/answers.ts'

/** A range this small is listed, not split. Fingerprints depend on it, so it is part of the format. */
export const leafSize = 16
/** The size up to which a range is listed for a peer that has nothing in it. */
export const listSize = 256
export const positionLength = 72

const position = z.string().regex(new RegExp(`^[0-9a-f]{${positionLength}}$`))
const fingerprint = z.string().max(22)
const origin = z.string().max(300)
const key = z.string().regex(/^[\w-]{43}$/)

export const questionSchema = z.object({
  ranges: z
    .array(
      z.object({
        prefix: z
          .string()
          .max(positionLength)
          .regex(/^[0-9a-f]*$/),
        fingerprint: fingerprint.optional().describe("The caller's own; none if it has nothing there"),
      }),
    )
    .max(limits.peerRanges.value),
})

export type RangeQuestion = z.infer<typeof questionSchema>['ranges'][number]

export const rangesSchema = z.object({
  total: z.int().nonnegative().describe('How many objects the host holds in all'),
  ranges: z
    .array(
      z.union([
        z.null().describe('The same as the caller has'),
        z.object({ positions: z.array(position).max(listSize) }),
        z.object({ parts: z.array(fingerprint).length(16).describe('By the next hex digit; empty for an empty part') }),
      ]),
    )
    .max(limits.peerRanges.value),
})

export type Ranges = z.infer<typeof rangesSchema>

export const positionsSchema = z.object({
  positions: z.array(position).max(limits.batchObjects.value),
  key: key.optional().describe("The caller's key, as its own list of peers gives it"),
})

export const fetchedSchema = batchSchema.extend({
  covered: z.int().positive().describe('How many of the positions were dealt with before the answer was full'),
  sealed: z.string().optional().describe('For a listed host: the objects that are not public, as a compact JWE'),
})

export const announcementSchema = z.object({ origin })

export const peersSchema = z.object({
  community: z.string(),
  origin,
  peers: z.array(origin).max(2 * limits.peers.value),
  key: key.optional().describe('The X25519 key to which other hosts encrypt what is not public'),
})

export type PeerList = z.infer<typeof peersSchema>
