// The records that a page's script asks for by name, so that it never has to read the community's whole log.
import { Hono } from 'hono'
import { cors } from 'hono/cors'
import { z } from 'zod'
import type { CommunityView } from '../protocol/community/view.ts'
import { ForaError } from '../protocol/errors.ts'
import { limits } from '../protocol/limits.ts'
import type { HostContext } from '../relay/context.ts'
import { limitJson } from '../relay/http/api.ts'
import { answerErrors } from '../relay/http/errors.ts'

const kinds = [
  'summary',
  'settings',
  'member',
  'handle',
  'applicant',
  'application',
  'officer',
  'invitation',
  'invitationBatch',
  'ban',
  'proposal',
  'tally',
] as const

/** A record is named by its kind and key. The only lists are those of the requests to join, and of the enforcers. */
const namesSchema = z
  .array(z.union([z.tuple([z.enum(kinds), z.string()]), z.tuple([z.enum(['application', 'enforcer'])])]))
  .max(limits.recordsAtOnce.value)

function read(view: CommunityView, name: z.infer<typeof namesSchema>[number]): unknown {
  if (name[0] === 'enforcer') return view.officers('enforcer')
  return name.length === 1 ? view.applications({ limit: limits.recordsAtOnce.value }) : view.records.get(...name)
}

/** Answers in the order asked, and stops short when the answer grows long. Other hosts' pages call it to fail over. */
export function createRecordRoutes(host: HostContext): Hono {
  return new Hono()
    .use('/excerpt/*', cors({ maxAge: 86_400 }))
    .post('/excerpt/:did', limitJson(limits.requestBytes.value), async (c) => {
      const names = namesSchema.safeParse(await c.req.json().catch(() => undefined))
      if (!names.success) {
        const expected = `Send a list of up to ${limits.recordsAtOnce.value} records, each as [kind, key].`
        throw new ForaError('invalid', 'invalid_request', expected)
      }
      const { log, view } = host.communities.get(c.req.param('did'))
      const [present, records] = [view(), [] as unknown[]]
      let length = 0
      for (const name of names.data) {
        if (length > limits.logPageLength.value) break
        records.push(read(present, name) ?? null)
        length += JSON.stringify(records.at(-1)).length
      }
      return c.json({ height: log.complete?.height, time: log.complete?.time, records })
    })
    .onError(answerErrors(host.log))
}
