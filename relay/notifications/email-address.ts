import { domainToASCII } from 'node:url'
import { z } from 'zod'
import { ForaError } from '../../protocol/errors.ts'

const emailSchema = z.email({ pattern: z.regexes.html5Email }).max(254)

/** One address, as people type or paste it. The error does not repeat it. */
export function parseEmailAddress(typed: string): string {
  const bare = typed.trim().replace(/^mailto:|^[^<>@]*<(?=[^<>]*>$)|>$/gi, '')
  const [, name, domain = ''] = /^([^@%!]+)@([^\s@/?#\\%]+\.[^\s@/?#\\%.]+)$/.exec(bare) ?? []
  const { data } = emailSchema.safeParse(name && `${name}@${domainToASCII(domain)}`)
  if (data !== undefined) return data
  throw new ForaError('invalid', 'invalid_email', 'Give one email address, such as fern@example.org.')
}
