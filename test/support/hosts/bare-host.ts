import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pino } from 'pino'
import type { ChainConfig } from '../../../chain-client/config/config.ts'
import type { SignedMessage } from '../../../protocol/message.ts'
import type { HostConfigInput } from '../../../relay/config.ts'
import { type Host, type HostOptions, startHost } from '../../../relay/host.ts'
import type { Community } from '../../../relay/watcher/communities.ts'
import type { Json } from '../loopback.ts'

export interface BareHost extends Host {
  /** What it has logged as a warning or worse. */
  readonly warnings: Json[]
  community(): Community
  /** The exact text of each log entry that it holds. */
  texts(): string[]
  /** Through its API. Rejects with the error that it answers. */
  submit(message: SignedMessage): Promise<{ height: number; proposal?: number }>
}

/** A real host for one community, which reaches its chains as the test says. It need not have caught up. */
export async function startBareHost(
  did: string,
  { mnemonic, ...settings }: Partial<HostConfigInput> & { chains: ChainConfig[]; mnemonic: string },
  options: HostOptions = {},
): Promise<BareHost> {
  const dir = mkdtempSync(join(tmpdir(), 'fora-host-'))
  const accountFile = join(dir, 'account.txt')
  writeFileSync(accountFile, mnemonic)
  const warnings: Json[] = []
  const log = pino({ level: 'warn' }, { write: (line) => void warnings.push(JSON.parse(line)) })
  const config = { dir, port: 0, communities: [did], accountFile, pollMs: 100, ...settings }
  const host = await startHost(config, { log, ...options })
  return {
    ...host,
    warnings,
    community: () => host.context.communities.get(did),
    texts: () => host.context.watcher.find(did)?.texts(0, 1e6, 1e9) ?? [],
    async submit(message) {
      const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(message) }
      const response = await fetch(`${host.url}/api/v1/contracts/${did}/messages`, request)
      const answer = await response.json()
      if (!response.ok) throw Object.assign(new Error(JSON.stringify(answer)), answer)
      return answer
    },
    async stop() {
      await host.stop()
      rmSync(dir, { recursive: true, force: true })
    },
  }
}
