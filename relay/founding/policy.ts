import { createHmac, hash, timingSafeEqual } from 'node:crypto'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { day, hour, instantOf } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { hostMnemonic } from '../governance/account.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import type { Foundings } from './foundings.ts'

/** Who may found a community here, and how many. */
export interface FoundingPolicy {
  /** The operator's own, or else one that follows from the host's key, and so needs no storing. */
  code(): Promise<string>
  /** Counts a try, and refuses a caller who may not found. */
  admit(caller: string, code: string | undefined): Promise<void>
  /** Takes one of the day's foundings, and returns a way to give the caller's share back. */
  book(caller: string): () => void
}

export function closedToFounding(): ForaError {
  return new ForaError(
    'forbidden',
    'founding_closed',
    'This host starts no new communities. Ask its operator, or use another.',
  )
}

export function createFoundingPolicy({ config, db, now }: HostContext, foundings: Foundings): FoundingPolicy {
  const limitTries = createRateLimit(limits.foundingTries, hour, now)
  const limitFoundings = createRateLimit(limits.foundingsPerCaller, day, now)
  const code = async (): Promise<string> =>
    config.foundingCode ??
    createHmac('sha256', await hostMnemonic(config, db))
      .update('Fora founding code')
      .digest('hex')
      .slice(0, 16)
  // People type it on phones, which add capitals and spaces.
  const digestOf = (text: string): Buffer =>
    hash('sha256', text.normalize('NFKC').replace(/\s/g, '').toLowerCase(), 'buffer')

  return {
    code,
    async admit(caller, given = '') {
      if (config.founding === 'closed') throw closedToFounding()
      limitTries(caller)
      if (config.founding === 'open' || timingSafeEqual(digestOf(given), digestOf(await code()))) return
      throw new ForaError('forbidden', 'wrong_code', 'That is not this host’s code for founding. Ask whoever runs it.')
    },
    book(caller) {
      if (foundings.countSince(instantOf(now()) - day) >= config.foundingsPerDay) {
        const message =
          'This host has started all the communities that it does in a day. Try tomorrow, or ask whoever runs it.'
        throw new ForaError('rateLimited', 'founding_budget', message)
      }
      if (config.founding !== 'open') return () => {}
      limitFoundings(caller)
      return () => limitFoundings(caller, -1)
    },
  }
}
