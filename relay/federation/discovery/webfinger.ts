// RFC 7033
import { Hono } from 'hono'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import type { HostContext } from '../../context.ts'
import { application, findById, findByUsername, groupOf, personOf } from '../actors/local-actor.ts'
import { activityJson } from '../peers/signed-requests.ts'

interface Account {
  readonly id: string
  readonly type: string
  readonly username: string
}

/** Finds an actor by its handle, by its id, or by the DID that it stands for. */
export function webfingerRoutes({ communities, origin }: HostContext): Hono {
  const { host } = new URL(origin)
  const own: Account = { id: origin + application.path, type: 'Application', username: application.username }

  function find(resource: string): Account | undefined {
    if (resource.startsWith('did:')) {
      const community = communities.find(resource)
      return community ? groupOf(community) : communities.all().flatMap((each) => personOf(each, resource) ?? [])[0]
    }
    if (resource.startsWith(`${origin}/`)) return resource === own.id ? own : findById(communities, resource)
    const [, username, at] = /^(?:acct:)?[@!]?([^@]+)@([^@]+)$/.exec(resource.toLowerCase()) ?? []
    if (username === undefined || at !== host) return undefined
    return username === own.username ? own : findByUsername(communities, username)
  }

  return new Hono().get('/.well-known/webfinger', (c) => {
    const resource = c.req.query('resource')
    if (!resource) throw new ForaError('invalid', 'invalid_request', `Name an account: ?resource=acct:name@${host}.`)
    const account = find(resource)
    if (account === undefined)
      throw new ForaError('notFound', 'unknown_actor', `This host has no account ${quoted(resource)}.`)
    const { id, type, username } = account
    const links = [
      // Lemmy tells a community from a person by this property.
      { rel: 'self', type: activityJson, href: id, properties: { 'https://www.w3.org/ns/activitystreams#type': type } },
      { rel: 'http://webfinger.net/rel/profile-page', type: 'text/html', href: id },
    ]
    const headers = { 'content-type': 'application/jrd+json', 'access-control-allow-origin': '*' }
    return c.json({ subject: `acct:${username}@${host}`, aliases: [id], links }, 200, headers)
  })
}
