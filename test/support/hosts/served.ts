// What `fora serve` runs, in this process and in an empty folder.
import { randomUUID } from 'node:crypto'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { LocalChain } from '../../../localnet/local-chain.ts'
import { startServer } from '../../../localnet/solo/server.ts'
import { accessThroughHosts } from '../../../member-client/access.ts'
import { CommunityClient } from '../../../member-client/community.ts'
import { HostPool } from '../../../member-client/hosts.ts'
import { deviceKeys, generateSecrets, identityOf, openDevice } from '../../../member-client/identity.ts'
import { createIdentity } from '../../../member-client/identity-changes.ts'
import { generatePhrase, recoveryKey } from '../../../member-client/recovery.ts'
import { type FoundingRequest, foundingPath } from '../../../protocol/community/founding.ts'
import { invitationKey, newInvitationCode } from '../../../protocol/community/invitations.ts'
import type { HostConfigInput } from '../../../relay/config.ts'
import type { HostOptions } from '../../../relay/host.ts'
import { createPages } from '../../../web/app.ts'

export interface ServedOptions extends Partial<HostConfigInput> {
  /** Without one, the server keeps a solo chain. With one, it pays from that chain's second account. */
  chain?: LocalChain
}

export type Served = Awaited<ReturnType<typeof startServed>>

/** Founding is open unless the options say otherwise. `stop` removes the folder, unless it was given. */
export async function startServed({ chain, ...settings }: ServedOptions = {}, options: HostOptions = {}) {
  const dir = settings.dir ?? mkdtempSync(join(tmpdir(), 'fora-served-'))
  const accountFile = chain && join(dir, 'account.txt')
  if (accountFile) writeFileSync(accountFile, chain.mnemonics[1])
  let aheadMs = 0
  const now = () => Date.now() + aheadMs
  const config = { port: 0, founding: 'open', pollMs: 50, logLevel: 'error', allowHosts: ['127.0.0.1'] } as const
  const host = await startServer(
    { ...config, dir, accountFile, chains: chain ? [chain.config] : [], ...settings },
    { now, pages: createPages, ...options },
  )
  return {
    ...host,
    dir,
    now,
    /** Moves the clock of the host and of its solo chain. A browser that then signs needs its own moved too. */
    advanceTime(seconds: number) {
      aheadMs += seconds * 1000
      host.jobs.settler.wakeAll()
    },
    async stop() {
      await host.stop()
      if (settings.dir === undefined) rmSync(dir, { recursive: true, force: true })
    },
  }
}

type Reachable = { url: string; now?: () => number }

export const accessTo = ({ url, now }: Reachable) => accessThroughHosts(new HostPool([url]), now)

/** A new identity in the server's registry, as a browser makes one. */
export async function newPerson(server: Reachable, handle: string) {
  const { registry } = await (await fetch(server.url + foundingPath)).json()
  const device = await openDevice(generateSecrets())
  const recovery = recoveryKey(generatePhrase())
  const { did } = await createIdentity(accessTo(server), registry, recovery, deviceKeys('phone', device))
  return { ...identityOf(did, device), handle, recovery }
}

export function foundingRequest({ did, handle }, changes: Partial<FoundingRequest> = {}): FoundingRequest {
  const profile = { name: 'Elm Street', handle: 'elm_street' }
  return { id: randomUUID(), profile, preset: 'co-op', founder: { did, handle }, ...changes }
}

export async function askToFound({ url }: Reachable, request: unknown) {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(request) }
  return (await fetch(url + foundingPath, init)).json()
}

/** Founds a community with some invitation links, and has its founder, olga, join. */
export async function foundOn(server: Reachable, changes: Partial<FoundingRequest> = {}, links = 3) {
  const founder = await newPerson(server, 'olga')
  const codes = Array.from({ length: links }, newInvitationCode)
  const request = foundingRequest(founder, { invitations: codes.map(invitationKey), ...changes })
  const { did, path, detail } = await askToFound(server, request)
  if (did === undefined) throw new Error(detail)
  const community = await CommunityClient.open(accessTo(server), did)
  await community.send(founder, { join: { handle: founder.handle } })
  return { did, url: server.url + path, community, founder, codes, request }
}
