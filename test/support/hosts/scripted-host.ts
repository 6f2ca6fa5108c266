// The jobs for posts, images and replication on real SQLite and HTTP, following a scripted community.
import { EventEmitter } from 'node:events'
import { type Logger, pino } from 'pino'
import { Registry } from 'prom-client'
import type { Signer } from '../../../protocol/keys.ts'
import type { LogEntry } from '../../../protocol/log.ts'
import type { Post } from '../../../protocol/objects/answers.ts'
import type { SignedObject } from '../../../protocol/objects/signed-object.ts'
import { signRequest } from '../../../protocol/requests/signed-request.ts'
import { type Authenticate, createAuthentication } from '../../../relay/authentication/authentication.ts'
import type { HostContext } from '../../../relay/context.ts'
import { openDatabase } from '../../../relay/database/open.ts'
import { createApp } from '../../../relay/http/app.ts'
import { listen } from '../../../relay/http/server.ts'
import type { Job } from '../../../relay/job.ts'
import { createMedia } from '../../../relay/media/media.ts'
import type { Resolve } from '../../../relay/network/addresses.ts'
import { Network } from '../../../relay/network/network.ts'
import { createPosts, type Posts, type PostsNeeds } from '../../../relay/posts/posts.ts'
import { createReplication, type Replication } from '../../../relay/replication/replication.ts'
import { Communities } from '../../../relay/watcher/communities.ts'
import { FollowedLog } from '../../../relay/watcher/followed-log.ts'
import type { Watcher } from '../../../relay/watcher/watcher.ts'
import { communityDid, foldScript, type ScriptedCommunity } from './scripted-community.ts'

interface Options {
  file?: string
  port?: number
  peers?: string[]
  syncMs?: number
  now?: () => number
  log?: Logger
  resolveKeys?: PostsNeeds['resolveKeys']
  resolve?: Resolve
  /** Further jobs, started after these. */
  more?: (context: HostContext, jobs: { posts: Posts; replication: Replication; authenticate: Authenticate }) => Job[]
}

interface Call {
  as?: { did: string }
  body?: unknown
}

export type ScriptedHost = Awaited<ReturnType<typeof startScriptedHost>>

export async function startScriptedHost(script: ScriptedCommunity, options: Options = {}) {
  const {
    file = ':memory:',
    port = 0,
    peers = [],
    syncMs = 50,
    now = Date.now,
    log = pino({ level: 'silent' }),
  } = options
  const db = openDatabase(file)
  const server = await listen('127.0.0.1', port)
  const origin = `http://127.0.0.1:${server.port}`
  const events = new EventEmitter()
  const followed = new FollowedLog(db, communityDid, foldScript)
  const network = new Network({ allowHosts: ['127.0.0.1'], resolve: options.resolve ?? (async () => []) })
  const watcher = {
    follow: () => followed,
    caughtUp: async () => {},
    status: () => [{ did: communityDid }],
  } as unknown as Watcher
  const communities = new Communities(db, origin, watcher, [communityDid])
  const config = { peers, syncMs, trustedProxies: 0, pollMs: syncMs / 2, communities: [communityDid] }
  const metrics = new Registry()
  const context = { config, origin, db, log, now, metrics, events, network, communities, watcher } as HostContext

  const catchUp = (did?: string) => {
    if (did !== undefined) return events.emit('identity', did)
    const { seq, hash, height, time } = script.entries.at(-1) as LogEntry
    const complete = { height, time, trust: 'trusted-node' } as const
    followed.append({ entries: script.entries.slice(followed.cursor.seq), cursor: { seq, hash }, complete })
    return events.emit('log', communityDid)
  }
  catchUp()
  script.listeners.add(catchUp)

  const authenticate = createAuthentication(context, async (did) => [script.devices.get(did)?.publicKey ?? []].flat())
  const { resolveKeys = async (did: string) => script.keys.get(did) ?? {} } = options
  const posts = createPosts(context, { resolveKeys, authenticate })
  const media = createMedia(context, authenticate)
  const replication = createReplication(context, posts, media.images)
  const jobs = [posts, media, replication, ...(options.more?.(context, { posts, replication, authenticate }) ?? [])]
  const app = createApp(context, jobs)
  server.serve(app.fetch)
  for (const job of jobs) job.start?.()

  const community = communities.get(communityDid)
  const request = async (path: string, { as, body: value }: Call = {}) => {
    const url = path.startsWith('/') ? origin + path : `${origin}/api/v1/communities/${communityDid}/${path}`
    const method = value === undefined ? 'GET' : 'POST'
    const content = value instanceof Uint8Array || typeof value === 'string' ? value : JSON.stringify(value)
    const body = content === undefined ? undefined : Buffer.from(content)
    const signer = as && { did: as.did, device: script.devices.get(as.did) as Signer }
    const signature = signer && (await signRequest({ method, url, body }, signer, now()))
    return fetch(url, { method, headers: { 'content-type': 'application/json', ...signature }, body })
  }
  const ask = async (path: string, options?: Call) => {
    const response = await request(path, options)
    return { http: response.status, ...(await response.json()) }
  }
  const activities = (objects: SignedObject[]) => objects.map((object) => object?.activity ?? object)
  return {
    origin,
    port: server.port,
    context,
    community,
    posts,
    media,
    replication,
    request,
    ask,
    send: (object: SignedObject, as = { did: object.author }) => ask('outbox', { as, body: object.activity ?? object }),
    push: async (...objects: SignedObject[]) =>
      (await ask('replication/objects', { body: { objects: activities(objects) } })).outcomes,
    /** As if from a seed host's set. */
    copy: (...objects: SignedObject[]) =>
      posts.intake.receive(community, activities(objects), { via: 'copy', sender: '', listed: true }),
    texts: async (path = 'feed', as?: Call['as']) =>
      (await ask(path, { as })).items.map((post: Post) => post.content?.text ?? post.status),
    count: () => db.prepare('SELECT count(*) FROM objects').pluck().get() as number,
    /** Stops following the chain, until the returned function is called. */
    lag() {
      script.listeners.delete(catchUp)
      return () => script.listeners.add(catchUp) && catchUp()
    },
    async stop() {
      script.listeners.delete(catchUp)
      await server.close()
      for (const job of jobs.toReversed()) await job.stop?.()
      await network.close()
      db.close()
    },
  }
}
