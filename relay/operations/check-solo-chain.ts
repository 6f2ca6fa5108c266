import { discoverChain } from '../../chain-client/nodes/discover.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { messageOf } from '../../protocol/errors.ts'
import { isSoloChain, soloChainPath } from '../../protocol/solo-chain.ts'
import type { HostConfig } from '../config.ts'
import { checkIntegrity } from '../database/backup.ts'
import { inspectSoloChain, soloChainFile, soloChainIdIn } from '../database/solo-chain.ts'
import type { CheckResult } from './check-result.ts'

/** Whether the chain that the host keeps is whole, is the one that its communities are on, and can be mirrored. */
export async function checkSoloChain({ dir, origin }: HostConfig, founded: readonly Did[]): Promise<CheckResult> {
  const file = soloChainFile(dir)
  const id = soloChainIdIn(dir)
  const lost = founded.map((did) => parseContractDid(did).chain).find((chain) => isSoloChain(chain) && chain !== id)
  if (lost !== undefined) return ['problem', `${file} does not hold ${lost}. Put that file back, or restore a backup.`]
  if (id === undefined) return ['warning', 'No chain is named, so the first start of `fora serve` makes its own.']
  inspectSoloChain(dir, checkIntegrity)
  const sound = `${id} is sound. Only you keep it, so back it up`
  if (origin === undefined) return ['ok', `${sound}.`]
  const url = origin + soloChainPath
  const shown = await discoverChain(url).catch((error: unknown) => messageOf(error))
  if (typeof shown === 'string') return ['warning', `Other hosts cannot mirror it at ${url}. ${shown}`]
  return shown.id === id
    ? ['ok', `${sound}. It can be mirrored at ${url}.`]
    : ['problem', `${url} shows another chain, ${shown.id}.`]
}
