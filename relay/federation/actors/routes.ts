import { type Context, Hono } from 'hono'
import { LRUCache } from 'lru-cache'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import type { HostContext } from '../../context.ts'
import type { Communities } from '../../watcher/communities.ts'
import { type Published, withContext } from '../serving/json-ld.ts'
import { asksForObject, respond, unlessBrowser } from '../serving/respond.ts'
import { type ActorSources, actorDocument, applicationDocument, moderatorsUrl } from './documents.ts'
import type { ActorKeys } from './keys.ts'
import { application, groupOf, type LocalActor, personByHandle, personOf, serviceOf } from './local-actor.ts'

const servicePath = '/c/:slug/governance'

export const actorPaths = (rest = ''): string[] =>
  ['/c/:slug', servicePath, '/c/:slug/members/:handle'].map((path) => path + rest)

/** The actor of a request to one of `actorPaths`. */
export function actorAt(c: Context, communities: Communities): LocalActor {
  const { slug = '', handle } = c.req.param() as Record<string, string | undefined>
  const community = communities.getBySlug(slug)
  if (handle === undefined) return c.req.path.split('/')[3] === 'governance' ? serviceOf(community) : groupOf(community)
  const person = personByHandle(community, handle)
  if (person !== undefined) return person
  throw new ForaError('notFound', 'unknown_actor', `${quoted(slug)} has no member ${quoted(handle)}.`)
}

/** Unsigned GETs are answered too: all of this is public, and any other host would serve the same. */
export function actorRoutes({ communities, events }: HostContext, keys: ActorKeys, sources: ActorSources): Hono {
  const { origin, followers } = sources
  // Each server that receives an activity fetches its actor, so the answers are kept until anything changes.
  const ready = new LRUCache<string, string>({ max: 2000 })
  for (const event of ['log', 'posts', 'actors'] as const) events.on(event, () => ready.size > 0 && ready.clear())

  async function build(c: Context): Promise<Response> {
    const actor = actorAt(c, communities)
    const json = JSON.stringify(withContext(actorDocument(actor, await keys.of(actor.id), sources)))
    ready.set(c.req.path, json)
    return respond(json)
  }

  const serveActor = unlessBrowser((c) => {
    const json = ready.get(c.req.path)
    return json === undefined ? build(c) : respond(json)
  })

  // Who follows whom is for the followers' own servers to tell, so these two give only a count.
  const counted = (name: string, count: (actor: LocalActor) => number) => (c: Context) => {
    const actor = actorAt(c, communities)
    // Lemmy reads a community's subscribers only from a plain Collection with `items`.
    const kind =
      actor.type === 'Group' && name === 'followers' ? { type: 'Collection', items: [] } : { type: 'OrderedCollection' }
    return respond({ id: `${actor.id}/${name}`, ...kind, totalItems: count(actor) })
  }
  const following = ({ community, member }: LocalActor): number =>
    member === undefined ? 0 : sources.read.following(community, member).length

  const serveApplication = async (): Promise<Response> =>
    respond(applicationDocument(origin, await keys.of(origin + application.path)))

  return (
    new Hono()
      .on('GET', actorPaths(), serveActor)
      .on(
        'GET',
        actorPaths('/followers'),
        counted('followers', (actor) => followers.count(actor)),
      )
      .on('GET', actorPaths('/following'), counted('following', following))
      .get('/c/:slug/moderators', (c) => {
        const community = communities.getBySlug(c.req.param('slug'))
        const enforcers = community
          .view()
          .officers('enforcer')
          .flatMap(({ did }) => personOf(community, did) ?? [])
        // The Service carries out every removal, so Lemmy must know it as a moderator.
        return respond(
          listOf(
            moderatorsUrl(community),
            [serviceOf(community), ...enforcers].map(({ id }) => id),
          ),
        )
      })
      .get(application.path, serveApplication)
      // Lemmy looks here, and tells a server of deleted and suspended accounts only if it has found an actor.
      .get('/', (c, next) =>
        asksForObject(c) ? serveApplication() : next().then(() => c.header('vary', 'Accept', { append: true })),
      )
      .get(`${application.path}/outbox`, () => respond(listOf(`${origin}${application.path}/outbox`, [])))
  )
}

function listOf(id: string, orderedItems: readonly string[]): Published {
  return { id, type: 'OrderedCollection', totalItems: orderedItems.length, orderedItems }
}
