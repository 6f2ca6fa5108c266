// A host with one post, in a process of its own.
import { startFederatedHost } from '../../test/support/federated-host.ts'
import { ScriptedCommunity } from '../../test/support/scripted-community.ts'

const script = new ScriptedCommunity()
const post = await script.member('ada').post('Leeks')
const host = await startFederatedHost(script, { file: process.argv[2], syncMs: 1000 })
await host.send(post)
process.send?.({ origin: host.origin, post: host.community.urls.post(post.id) })
process.on('disconnect', () => process.exit())
