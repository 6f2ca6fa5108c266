// Past messages, sealed again for a device that is being linked. Each keeps its sender's signature, so none can be forged.
import * as z from 'zod'

export const handoverSchema = z.object({
  version: z.literal(1),
  device: z.string().max(100).describe("The new device's keyAgreement key"),
  envelopes: z.record(z.string(), z.string()).describe("By the id of the message's signed object"),
})

export type Handover = z.output<typeof handoverSchema>
