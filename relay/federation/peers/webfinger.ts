import { parseDocument } from '../../../protocol/activitystreams/parse.ts'
import { idOf, nodesOf, stringOf } from '../../../protocol/activitystreams/values.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import type { Network } from '../../network/network.ts'
import { refusal } from './failures.ts'

/** The actor's id behind `name@host`, also written with `@`, `!` or `acct:` in front (RFC 7033). */
export async function findByHandle(network: Network, handle: string): Promise<string> {
  const [, name, host] = /^(?:acct:|[@!])?([^@\s/]+)@([^@\s/?#]+)$/.exec(handle) ?? []
  if (host === undefined) {
    throw new ForaError('invalid', 'invalid_handle', `${quoted(handle)} is not a handle such as name@example.org.`)
  }
  return askWebFinger(network, network.originOf(host), `acct:${name}@${host}`)
}

/** The id of the actor that a server has for a resource. */
export async function askWebFinger(
  network: Network,
  origin: string,
  resource: string,
  signal?: AbortSignal,
): Promise<string> {
  const answer = await network.request(`${origin}/.well-known/webfinger?${new URLSearchParams({ resource })}`, {
    headers: { accept: 'application/jrd+json' },
    signal,
  })
  if (answer.status !== 200 && answer.status !== 404) throw refusal(answer)
  const links = answer.status === 200 ? nodesOf(parseDocument(answer.body).links) : []
  const id = idOf(links.filter(({ rel, type }) => rel === 'self' && /(activity|ld)\+json/.test(stringOf(type) ?? '')))
  if (id === undefined)
    throw new ForaError('notFound', 'not_found', `${origin} has no ActivityPub account ${quoted(resource)}.`)
  return id
}
