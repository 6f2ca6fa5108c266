import { createFederation, type Federation } from '../../relay/federation/federation.ts'
import type { ScriptedCommunity } from './scripted-community.ts'
import { startScriptedHost } from './scripted-host.ts'

export type FederatedHost = Awaited<ReturnType<typeof startFederatedHost>>

/** A host of a scripted community that speaks to the fediverse in both directions. */
export async function startFederatedHost(script: ScriptedCommunity, options?: Parameters<typeof startScriptedHost>[1]) {
  let federation: Federation | undefined
  const host = await startScriptedHost(script, {
    more(context, { posts, replication }) {
      federation = createFederation(context, { posts, hostsOf: replication.peers })
      return [federation]
    },
    ...options,
  })
  return { ...host, federation: federation as Federation }
}
