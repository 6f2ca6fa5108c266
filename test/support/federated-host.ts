import { createInbox } from '../../relay/federation/inbox/inbox.ts'
import { Peers } from '../../relay/federation/peers/peers.ts'
import { startScriptedHost } from './scripted-host.ts'

export function startFederatedHost(script, options) {
  return startScriptedHost(script, {
    more: (context, { posts, replication }) => [
      createInbox(context, {
        posts,
        peers: new Peers(context, () => undefined),
        actors: {},
        hostsOf: replication.peers,
      }),
    ],
    ...options,
  })
}
