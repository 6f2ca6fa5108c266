// https://nodeinfo.diaspora.software/protocol
import { LRUCache } from 'lru-cache'
import { isSameOrigin } from '../../../protocol/activitystreams/ids.ts'
import { parseDocument } from '../../../protocol/activitystreams/parse.ts'
import { idOf, type Node, nodesOf, stringOf } from '../../../protocol/activitystreams/values.ts'
import { limits } from '../../../protocol/limits.ts'
import { day, minute } from '../../../protocol/time.ts'
import type { Network } from '../../network/network.ts'
import { mayPass, orElse, refusal } from './failures.ts'

/** The name that a server gives its software, in lower case. Empty if it gives none. */
export type SoftwareOf = (origin: string) => Promise<string>

export function createSoftwareLookup(network: Network): SoftwareOf {
  async function get(url: string): Promise<Node> {
    const answer = await network.request(url, {
      headers: { accept: 'application/json' },
      timeoutMs: limits.nodeInfoMs.value,
    })
    if (answer.status !== 200) throw refusal(answer)
    return parseDocument(answer.body)
  }

  async function ask(origin: string): Promise<string> {
    const { links } = await get(`${origin}/.well-known/nodeinfo`)
    const href = idOf(nodesOf(links).filter(({ rel }) => /\/ns\/schema\/2\.\d$/.test(stringOf(rel) ?? '')))
    if (href === undefined || !isSameOrigin(href, origin)) return ''
    return (
      stringOf(nodesOf((await get(href)).software)[0]?.name)
        ?.slice(0, 64)
        .toLowerCase() ?? ''
    )
  }

  const known = new LRUCache<string, string>({
    max: 50_000,
    ttl: day * 1000,
    allowStale: true,
    ignoreFetchAbort: true,
    fetchMethod: (origin, last, { options }) =>
      ask(origin).catch((error) => {
        if (mayPass(error)) options.ttl = minute * 1000
        return orElse(last ?? '')(error)
      }),
  })
  return async (origin) => (await known.fetch(origin)) ?? ''
}
