// A host reads the chain a moment after a member's software does. What has only just been allowed must not be refused.
import { type Did, registryOf } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import type { Watcher } from './watcher.ts'

/** While no node answers, a refusal comes this much later at most. */
const patienceMs = 2000

/** Reads on to the chain's present block, as far as that is quickly done. */
export async function catchUp(watcher: Watcher, contracts: readonly Did[]): Promise<void> {
  let timer: NodeJS.Timeout | undefined
  const timeUp = new Promise((resolve) => {
    timer = setTimeout(resolve, patienceMs)
  })
  try {
    await Promise.race([Promise.all(contracts.map((contract) => watcher.caughtUp(contract))), timeUp])
  } catch (error) {
    if (!(error instanceof ForaError)) throw error
  } finally {
    clearTimeout(timer)
  }
}

/** Whether something holds of these contracts' logs. "No" is said only after a fresh look at them. */
export async function holdsNow(
  watcher: Watcher,
  contracts: readonly Did[],
  holds: () => boolean | Promise<boolean>,
): Promise<boolean> {
  if (await holds()) return true
  await catchUp(watcher, contracts)
  return holds()
}

/** The logs in which a member's keys change. */
export function keyLogsOf(member: Did): Did[] {
  return member.startsWith('did:fora:') ? [registryOf(member)] : []
}
