// A shipped host with default settings, as a sender of activities. Its chain is in this process.
import Sqlite from 'better-sqlite3'
import { post } from '../../member-client/social/writing.ts'
import { databaseFile } from '../../relay/database/open.ts'
import { startWorld } from '../../test/support/world.ts'
import { spawnShippedHost } from '../shipped-host.ts'
import { type Sender, text } from './sender.ts'

export interface BuiltHost extends Sender {
  readonly origin: string
  readonly file: string
  /** A member's post, sent as any client sends it. Gives its address. */
  send(): Promise<string>
  /** Of its event loop since this was last asked, in milliseconds. */
  longestStall(): Promise<number>
}

export async function startBuiltHost(): Promise<BuiltHost> {
  const world = await startWorld({ founders: { ada: {} }, hosts: 0, seeds: 1 })
  const config = world.hostConfig(0, { pollMs: undefined, syncMs: undefined })
  const host = await spawnShippedHost(config)
  const origin = host.url
  const [actor, file] = [`${origin}/c/garden`, databaseFile(config.dir as string)]
  await host.caughtUp()
  const [community, identity] = [await world.client([origin]), world.members.ada]
  if (identity === undefined) throw new Error('The community has no founder')
  return {
    origin,
    actor,
    file,
    async follow(inboxes) {
      const db = new Sqlite(file)
      const insert =
        "INSERT INTO followers (actor, follower, inbox) SELECT ?, value || '/owner', value FROM json_each(?)"
      db.prepare(insert).run(actor, JSON.stringify(inboxes))
      db.close()
    },
    send: async () => `${actor}/posts/${(await post({ community, identity }, { text })).id}`,
    async longestStall() {
      const metrics = await (await fetch(`${origin}/metrics`)).text()
      return 1000 * Number(/^nodejs_eventloop_lag_max_seconds (.+)$/m.exec(metrics)?.[1])
    },
    async stop() {
      await host.process.stop()
      await world.stop()
    },
  }
}
