import { hash } from 'node:crypto'
import { createRoute, z } from '@hono/zod-openapi'
import {
  invitationKey,
  invitationUrl,
  type MailOutcome,
  mailOutcomesSchema,
  requireUnused,
} from '../../protocol/community/invitations.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { day, formatInstant } from '../../protocol/time.ts'
import type { Authenticate } from '../authentication/authentication.ts'
import type { HostContext } from '../context.ts'
import { communityPath, createApi, didParameter, json, limitJson } from '../http/api.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import type { Job } from '../job.ts'
import type { SendMail } from '../notifications/delivery/smtp.ts'
import { parseEmailAddress } from '../notifications/email-address.ts'
import type { Community } from '../watcher/communities.ts'

const invitationSchema = z.object({
  code: z.string().max(100),
  address: z.string().max(500),
  name: z.string().max(100).optional(),
})

const mailRoute = createRoute({
  method: 'post',
  path: `${communityPath}/invitations/mail`,
  summary: 'Mail unused invitation links that you hold (signed request)',
  description: 'The host keeps neither the addresses nor the codes.',
  middleware: [limitJson(limits.requestBytes.value)],
  request: {
    params: didParameter,
    body: json(
      z.object({ invitations: z.array(invitationSchema).max(limits.invitationsMailedAtOnce.value) }),
      'Each link, and whom it is for',
    ),
  },
  responses: { 200: json(mailOutcomesSchema, 'What became of each, in order') },
})

/** Anyone may found a community, so what they can make a host send is bounded by link, by address and in all. */
export function createInvitationMail(
  context: HostContext,
  authenticate: Authenticate,
  sendMail: SendMail | undefined,
): Job {
  const { communities, watcher, now } = context
  const limitRepeats = createRateLimit(limits.invitationMailsToOne, day, now)
  const limitAll = createRateLimit(limits.invitationMails, day, now)

  const mail = async (
    community: Community,
    sender: Did,
    wanted: z.output<typeof invitationSchema>,
    signal: AbortSignal,
  ): Promise<void> => {
    const view = community.view()
    const key = invitationKey(wanted.code)
    const { issuer, expires } = requireUnused(key, view, community.log.complete?.time ?? 0)
    if (issuer !== sender || view.member(sender)?.status !== 'active')
      throw new ForaError('forbidden', 'not_issuer', 'Only the member who holds a link can have it mailed.')
    const to = parseEmailAddress(wanted.address)
    limitRepeats(key)
    limitRepeats(hash('sha256', to.toLowerCase()))
    limitAll('')
    const { name } = view.settings.profile
    const text = [
      wanted.name ? `Hello ${wanted.name.replace(/[\s\p{Cc}]+/gu, ' ')},` : 'Hello,',
      `${view.nameOf(sender)} invites you to join “${name}”, a community that its members run by vote:`,
      invitationUrl(community.urls.group, wanted.code),
      `The link is for you alone. It works once, until ${formatInstant(expires).slice(0, 10)}.`,
      'If you do not want to join, do nothing. This site has not kept your address.',
    ].join('\n\n')
    const id = hash('sha256', `${wanted.code} ${to}`, 'base64url').slice(0, 32)
    await sendMail?.({ id, senderName: name, to, subject: `You are invited to ${name}`, text }, async () => {}, signal)
  }

  const routes = createApi().openapi(mailRoute, async (c) => {
    const community = communities.get(c.req.valid('param').did)
    const sender = await authenticate(c)
    if (sendMail === undefined) {
      const message =
        'This host sends no email, because its operator has named no mail server. Copy or print the links.'
      throw new ForaError('unsupported', 'no_mail', message)
    }
    await watcher.caughtUp(community.did)
    const outcomeOf = async (wanted: z.output<typeof invitationSchema>): Promise<MailOutcome> => {
      try {
        await mail(community, sender, wanted, c.req.raw.signal)
        return {}
      } catch (error) {
        if (!(error instanceof ForaError)) throw error
        return { failure: error.message }
      }
    }
    return c.json({ outcomes: await Promise.all(c.req.valid('json').invitations.map(outcomeOf)) }, 200)
  })
  return { routes }
}
