// A host in a process of its own. Asked to, it takes a post and announces it to the inboxes that follow its Group.
import { groupOf } from '../../relay/federation/actors/local-actor.ts'
import { takeOrders, text } from './order.ts'
import { startWholeHost } from './whole-host.ts'

const { host, community, write } = await startWholeHost()
const group = groupOf(community)

takeOrders(group.id, {
  follow: host.context.db.transaction((inboxes: readonly string[]) => {
    for (const inbox of inboxes) {
      const follower = { id: `${inbox}/owner`, type: 'Person', inbox, alsoKnownAs: [], keys: [], capabilities: [] }
      host.jobs.federation.followers.add(group, follower, undefined)
    }
  }),
  send: () => write(text),
})
