// A host in a process of its own. Asked to, it takes a post and announces it to the inboxes that follow its Group.

import { groupOf } from '../../relay/federation/actors/local-actor.ts'
import { startFederatedHost } from '../../test/support/federated-host.ts'
import { ScriptedCommunity } from '../../test/support/scripted-community.ts'
import { type Order, text } from './order.ts'

const script = new ScriptedCommunity()
const ada = script.member('ada')
const host = await startFederatedHost(script, { file: process.argv[2], syncMs: 1000 })
const group = groupOf(host.community)

process.on('message', async (order: Order) => {
  if ('send' in order) return void (await host.send(await ada.post(text)))
  host.context.db.transaction(() => {
    for (const inbox of order.inboxes) {
      const follower = { id: `${inbox}/owner`, type: 'Person', inbox, alsoKnownAs: [], keys: [], capabilities: [] }
      host.federation.followers.add(group, follower, undefined)
    }
  })()
  process.send?.({})
})
process.send?.({ actor: group.id })
process.on('disconnect', () => process.exit())
