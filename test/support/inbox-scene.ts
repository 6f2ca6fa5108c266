import { pino } from 'pino'
import { expect, vi } from 'vitest'
import { createInbox } from '../../relay/federation/inbox/inbox.ts'
import { Peers } from '../../relay/federation/peers/peers.ts'
import { ScriptedCommunity } from './scripted-community.ts'
import { startScriptedHost } from './scripted-host.ts'
import { startScriptedPeer } from './scripted-peer.ts'

export type InboxScene = Awaited<ReturnType<typeof startInboxScene>>

/** A host of a scripted community with one member, `ada`, and two fediverse servers, `social` and `forum`. */
export async function startInboxScene() {
  const script = new ScriptedCommunity()
  const ada = script.member('ada')
  const errors: string[] = []
  const log = pino({ level: 'error' }, { write: (line) => errors.push(line) })
  const resolve = async (name: string) => (name === 'inside.test' ? ['127.0.0.1'] : [])
  const followers = new Map()
  const more = (context, { posts, replication }) => {
    const peers = new Peers(context, () => undefined)
    const actors = {
      find: (id) => {
        const community = context.communities.all()[0]
        return id === community.urls.group
          ? { id, community }
          : id === community.urls.member('ada')
            ? { id, community, member: ada.did }
            : undefined
      },
      accept: (_, f, id) => {
        followers.set(f.id, id)
        social.delivered.push({ type: 'Accept', object: { id } })
      },
      removeFollower: (_, f) => followers.delete(f),
      removeFollow: (f, id) => followers.get(f) === id && followers.delete(f),
      removeEverywhere: (f) => followers.delete(f),
      updateFollower() {},
    }
    return [createInbox(context, { posts, peers, actors, hostsOf: replication.peers })]
  }
  const host = await startScriptedHost(script, { log, more, resolve })
  const [social, forum] = await Promise.all([startScriptedPeer(), startScriptedPeer()])
  const hosts = [host]
  let guests = 0

  return {
    script,
    host,
    social,
    forum,
    /** What the hosts logged as their own fault. */
    errors,
    inbox: `${host.origin}/inbox`,
    guest: (server = social, profile = {}) => server.account(`guest${++guests}`, profile),
    followers: () => [...followers.keys()],
    /** A new post of Ada's. */
    async thread() {
      const object = await ada.post('Leeks')
      await host.send(object)
      const replies = (on = host) => on.posts.read.thread(on.community, object.id).items
      return {
        id: object.id,
        url: host.community.urls.post(object.id),
        post: () => host.posts.read.find(host.community, object.id),
        replies,
        texts: (on = host) => replies(on).map((reply) => reply.content?.text),
      }
    },
    /** Until the host has tried every post that it wants to fetch. */
    async settled(on = host) {
      const untried = on.context.db.prepare('SELECT url FROM wanted_posts WHERE attempts = 0').pluck()
      await vi.waitFor(() => expect(untried.all()).toEqual([]), { timeout: 15_000, interval: 10 })
    },
    async addHost() {
      hosts.push(await startScriptedHost(script, { log, more, resolve, peers: [host.origin] }))
      return hosts.at(-1)
    },
    async stop() {
      await Promise.all(hosts.map((one) => one.stop()))
      await Promise.all([social.close(), forum.close()])
    },
  }
}
