import { join } from 'node:path'
import { writePrivateFile } from '../member-client/home/files.ts'
import type { Did } from '../protocol/did.ts'
import type { HostConfigInput } from '../relay/config.ts'
import type { LocalChain } from './local-chain.ts'

export const localOrigin = (port: number): string => `http://127.0.0.1:${port}`

/** A host on loopback that pays from one of a local chain's accounts, and federates over plain http there. */
export function localHostConfig(
  chain: LocalChain,
  community: Did,
  dir: string,
  port: number,
  account: number,
): HostConfigInput {
  const accountFile = join(dir, 'account.txt')
  writePrivateFile(accountFile, `${chain.mnemonics[account]}\n`)
  const allowHosts = ['127.0.0.1', 'localhost']
  return {
    dir,
    port,
    communities: [community],
    chains: [chain.config],
    accountFile,
    allowHosts,
    pollMs: 100,
    syncMs: 2000,
  }
}
