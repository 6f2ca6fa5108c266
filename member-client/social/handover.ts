import * as z from 'zod'
import { resealLetter } from '../../protocol/direct-messages/envelope.ts'
import { type Handover, handoverSchema } from '../../protocol/direct-messages/handover.ts'
import type { Multikey } from '../../protocol/keys.ts'
import { limits } from '../../protocol/limits.ts'
import { readSealed } from './direct-messages.ts'
import type { Participant } from './participant.ts'
import { askSeveral } from './several-hosts.ts'

/** Leaves the newest messages that this device can read with the hosts, for another. False if some did not fit. */
export async function handOver(participant: Participant, device: Multikey, received?: Handover): Promise<boolean> {
  const { community, identity } = participant
  const keys = [identity.agreement, ...(identity.formerAgreements ?? [])]
  const envelopes: Handover['envelopes'] = {}
  let room = limits.handoverBytes.value - 1000
  let after: string | undefined
  do {
    const { items, next } = await readSealed(participant, { after, limit: 100 })
    for (const { id, object } of items) {
      const envelope = await resealLetter(received?.envelopes[id] ?? object.statement.envelope, keys, device)
      if (envelope === undefined) continue
      room -= JSON.stringify({ [id]: envelope }).length
      if (room > 0) envelopes[id] = envelope
    }
    after = next
  } while (after !== undefined && room > 0)
  const body: Handover = { version: 1, device, envelopes }
  await askSeveral(community, (host) => host.json('handover', z.unknown(), { as: identity, body }))
  return room > 0
}

/** What was left for this device, at any host. */
export async function collectHandover({ community, identity }: Participant): Promise<Handover> {
  const device = identity.agreement.publicKey
  const answers = await askSeveral(community, (host) =>
    host.json('handover', handoverSchema, { as: identity, query: { device } }),
  )
  return { version: 1, device, envelopes: Object.assign({}, ...answers.map(({ value }) => value.envelopes)) }
}
