// A host as `fora host` runs it, with its pages and metrics, on the embedded chain. It ends with its parent.
import { post } from '../../member-client/social/writing.ts'
import type { Host } from '../../relay/host.ts'
import type { Community } from '../../relay/watcher/communities.ts'
import { startWorld } from '../../test/support/world.ts'
import { createPages } from '../../web/pages.ts'

export interface WholeHost {
  readonly host: Host
  readonly community: Community
  /** A member's post, sent as any client sends it. Gives its address. */
  write(text: string): Promise<string>
}

export async function startWholeHost(): Promise<WholeHost> {
  const world = await startWorld({
    founders: { ada: {} },
    config: { pollMs: undefined, syncMs: undefined },
    hostOptions: { pages: createPages },
  })
  process.on('disconnect', () => world.stop().then(() => process.exit()))
  const [host, identity] = [world.hosts[0], world.members.ada]
  if (host === undefined || identity === undefined) throw new Error('The host did not start')
  const author = { community: await world.client(), identity }
  const community = host.context.communities.get(world.did)
  return { host, community, write: async (text) => community.urls.post((await post(author, { text })).id) }
}
