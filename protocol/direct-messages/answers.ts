// What a host answers about direct messages between communities.
import * as z from 'zod'
import { memberStateSchema } from '../identity/member-state.ts'

const address = z
  .string()
  .max(500)
  .regex(/^[^\s@]+@[^\s@]+$/)
  .describe('`sam.orchard@other.example`')

export const correspondentSchema = z.object({
  did: z.string(),
  address,
  keys: memberStateSchema.optional().describe("On their own host's word, for a client that cannot read their chain"),
})

export const mailboxSchema = z.object({
  items: z.array(z.unknown().describe('A signed object')),
  next: z.string().optional(),
  senders: z
    .record(z.string(), address)
    .optional()
    .describe('By its id, where each message from another community came from'),
  recipients: z
    .record(z.string(), address)
    .optional()
    .describe('By DID, those in other communities that the messages went to'),
})

export type Mailbox = z.infer<typeof mailboxSchema>
