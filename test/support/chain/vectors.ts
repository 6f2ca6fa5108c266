import { ForaError } from '../../../protocol/errors.ts'
import { acceptPage, type LogAnswer } from '../../../protocol/log.ts'
import { parseDidUrl } from '../../../protocol/resolution/did-url.ts'
import { Mirrors } from '../../../protocol/resolution/mirrors.ts'
import { resolveFora } from '../../../protocol/resolution/resolver.ts'
import { classify } from '../../../protocol/resolution/result.ts'

type Outcome = { document: string; metadata: object } | { error: string; code: string }

export interface Vector {
  description: string
  log: LogAnswer
  cases: ({ didUrl: string } & Outcome)[]
}

/** What the resolver makes of a DID URL, given its contract's whole log. */
export async function outcomeOf(log: LogAnswer, didUrl: string): Promise<Outcome> {
  const logs = new Mirrors(async function* (_, from) {
    for (let cursor = from, isComplete = false; !isComplete; ) {
      const page = acceptPage(cursor, { ...log, entries: log.entries.slice(cursor.seq) }, 'trusted-node')
      yield page
      cursor = page.cursor
      isComplete = page.complete !== undefined
    }
  })
  try {
    const { did, version } = parseDidUrl(didUrl)
    const resolved = await resolveFora(logs, did, version)
    return { document: resolved.text(), metadata: resolved.metadata }
  } catch (error) {
    if (!(error instanceof ForaError)) throw error
    return { error: classify(error).type, code: error.code }
  }
}
