import { generateKeyPairSync } from 'node:crypto'
import type { HostContext } from '../../../relay/context.ts'
import { createFederation, type Federation } from '../../../relay/federation/federation.ts'
import type { ScriptedCommunity } from '../hosts/scripted-community.ts'
import { startScriptedHost } from '../hosts/scripted-host.ts'

export type FederatedHost = Awaited<ReturnType<typeof startFederatedHost>>

const peersOf = new Map<string, string[]>()

/** A host of a scripted community that speaks to the fediverse in both directions. */
export async function startFederatedHost(script: ScriptedCommunity, options?: Parameters<typeof startScriptedHost>[1]) {
  let federation: Federation | undefined
  const host = await startScriptedHost(script, {
    more(context, { posts, replication }) {
      lendKey(context)
      federation = createFederation(context, { posts, hostsOf: replication.peers })
      return [federation]
    },
    ...options,
  })
  // A host gives direct messages only to those that it lists itself.
  for (const origin of options?.peers ?? []) peersOf.get(origin)?.push(host.origin)
  peersOf.set(host.origin, host.context.config.peers)
  return { ...host, federation: federation as Federation }
}

let lentKey: Buffer | undefined

/** Making an RSA key for each actor would take most of a test's time. */
function lendKey({ communities, db, origin }: HostContext) {
  lentKey ??= generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'der', type: 'pkcs8' })
  const insert = db.prepare("INSERT OR IGNORE INTO actor_keys VALUES (?, 'rsa', ?)")
  for (const { urls, view } of communities.all()) {
    const members = view()
      .members({ limit: 10 })
      .map(({ handle }) => urls.member(handle))
    for (const actor of [`${origin}/actor`, urls.group, urls.service, ...members]) insert.run(actor, lentKey)
  }
}
