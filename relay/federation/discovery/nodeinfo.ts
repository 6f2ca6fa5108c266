// https://nodeinfo.diaspora.software/protocol
import { Hono } from 'hono'
import { cors } from 'hono/cors'
import manifest from '../../../package.json' with { type: 'json' }
import type { HostContext } from '../../context.ts'
import type { Reader } from '../../posts/reading/reader.ts'
import { application } from '../actors/local-actor.ts'

const versions: readonly string[] = ['2.1', '2.0']
const schemaOf = (version: string): string => `http://nodeinfo.diaspora.software/ns/schema/${version}`

export function nodeinfoRoutes({ communities, origin }: HostContext, read: Reader): Hono {
  const routes = new Hono().get('/.well-known/nodeinfo', cors(), (c) => {
    const links = versions.map((version) => ({ rel: schemaOf(version), href: `${origin}/nodeinfo/${version}` }))
    // FEP-2677: where the host's own actor is, and so its list of capabilities.
    return c.json({
      links: [...links, { rel: 'https://www.w3.org/ns/activitystreams#Application', href: origin + application.path }],
    })
  })
  for (const version of versions) {
    routes.get(`/nodeinfo/${version}`, cors(), (c) => {
      const served = communities.all()
      const views = served.map((community) => community.view())
      const nodeinfo = {
        version,
        software: { name: 'fora', version: manifest.version },
        protocols: ['activitypub'],
        services: { inbound: [], outbound: [] },
        openRegistrations: views.some(({ settings }) => settings.parameters.enrolment === 'open'),
        usage: {
          users: { total: views.reduce((sum, { summary }) => sum + summary.members, 0) },
          localPosts: served.reduce((sum, community) => sum + read.count(community), 0),
        },
        metadata: { communities: served.map(({ did, urls }) => ({ did, actor: urls.group })) },
      }
      return c.json(nodeinfo, 200, { 'content-type': `application/json; profile="${schemaOf(version)}#"` })
    })
  }
  return routes
}
