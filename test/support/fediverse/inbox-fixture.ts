import { pino } from 'pino'
import { expect, vi } from 'vitest'
import { ScriptedCommunity } from '../hosts/scripted-community.ts'
import { startFederatedHost } from './federated-host.ts'
import { startScriptedPeer } from './scripted-peer.ts'

export type InboxFixture = Awaited<ReturnType<typeof startInboxFixture>>

/** A host of a scripted community with one member, `ada`, and two fediverse servers, `social` and `forum`. */
export async function startInboxFixture() {
  const script = new ScriptedCommunity()
  const ada = script.member('ada')
  const errors: string[] = []
  const log = pino({ level: 'error' }, { write: (line) => errors.push(line) })
  const resolve = async (name: string) => (name === 'inside.test' ? ['127.0.0.1'] : [])
  const host = await startFederatedHost(script, { log, resolve })
  const [social, forum] = await Promise.all([startScriptedPeer(), startScriptedPeer()])
  const hosts = [host]
  let guests = 0

  return {
    script,
    ada,
    host,
    social,
    forum,
    /** What the hosts logged as their own fault. */
    errors,
    inbox: `${host.origin}/inbox`,
    guest: (server = social, profile = {}) => server.account(`guest${++guests}`, profile),
    followers: () => host.context.db.prepare('SELECT follower FROM followers').pluck().all(),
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
      const untried = on.context.db.prepare('SELECT url FROM post_fetches WHERE attempts = 0').pluck()
      await vi.waitFor(() => expect(untried.all()).toEqual([]), { timeout: 15_000, interval: 10 })
    },
    /** Changes the community's parameters, and waits until posts have been judged by them. */
    async set(changes: object) {
      script.change('settings', '', { parameters: { ...script.view.settings.parameters, ...changes } })
      await this.judged()
    },
    async judged() {
      const pending = host.context.db
        .prepare('SELECT (SELECT count(*) FROM authors WHERE stale > 0), height FROM post_cursors')
        .raw()
      await vi.waitFor(() => expect(pending.get()).toEqual([0, script.height]), { timeout: 15_000, interval: 10 })
    },
    async addHost() {
      hosts.push(await startFederatedHost(script, { log, resolve, peers: [host.origin] }))
      return hosts.at(-1)
    },
    async stop() {
      await Promise.all(hosts.map((one) => one.stop()))
      await Promise.all([social.close(), forum.close()])
    },
  }
}
