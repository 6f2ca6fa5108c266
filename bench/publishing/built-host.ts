// `fora host` as it is shipped, with its default settings, in a process of its own. Its chain is in this one.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { post } from '../../member-client/social/writing.ts'
import { databaseFile } from '../../relay/database/open.ts'
import { ForaProcess } from '../../test/support/run-fora.ts'
import { startWorld } from '../../test/support/world.ts'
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
  const configFile = join(world.dir, 'host.json')
  writeFileSync(configFile, JSON.stringify(config))
  const command = [process.execPath, 'dist/cli/main.js']
  const host = new ForaProcess(['host', '--config', configFile, '--json'], { env: { FORA_HOME: world.dir } }, command)
  const { url: origin } = await host.ready()
  const [actor, file] = [`${origin}/c/garden`, databaseFile(config.dir as string)]
  while ((await fetch(actor, { method: 'HEAD' })).status === 503);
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
      await host.stop()
      await world.stop()
    },
  }
}
