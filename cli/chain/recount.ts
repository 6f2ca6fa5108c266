import { createHash } from 'node:crypto'
import { verifyEd25519, verifySecp256k1 } from '../../localnet/embedded/signatures.ts'
import { count } from '../../protocol/community/describe-actions.ts'
import { type RecountResult, recount } from '../../protocol/community/recount.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import { foldRegistry } from '../../protocol/identity/fold.ts'
import { votingKeysDuring } from '../../protocol/identity/voting-keys.ts'
import { parseMultikey } from '../../protocol/keys.ts'
import type { LogEntry } from '../../protocol/log.ts'
import { MemoryRecords } from '../../protocol/memory-records.ts'
import { type SignedMessage, signedBytes } from '../../protocol/message.ts'

/** By a chain's rules, which accept a few more signatures than Fora does on posts. */
function verify(message: SignedMessage): boolean {
  const { type, bytes } = parseMultikey(message.key)
  const [signed, signature, key] = [
    Buffer.from(signedBytes(message)),
    Buffer.from(message.signature, 'base64'),
    Buffer.from(bytes),
  ]
  if (type === 'ed25519') return verifyEd25519(signed, signature, key) === 0
  return verifySecp256k1(createHash('sha256').update(signed).digest(), signature, key) === 0
}

/** `registryLog` is that of the community's own registry, if it has one. */
export function recountLog(
  community: string,
  log: readonly LogEntry[],
  registryLog: readonly LogEntry[],
): RecountResult {
  const registry = new MemoryRecords(foldRegistry)
  registry.apply(registryLog)
  return recount(community, log, { verify, registryKeys: (id, height) => votingKeysDuring(registry, id, height) })
}

export function describeRecount({ decisions, ballots, unsigned, keysUnchecked }: RecountResult): string {
  return [
    `${count(decisions, 'decision')}, from ${count(ballots - unsigned, 'signed ballot')}`,
    unsigned > 0 && `and ${unsigned} that the contract's first version logged without a signature`,
    keysUnchecked > 0 && `the keys of ${keysUnchecked} are in a registry on another chain, and were not looked up`,
  ]
    .filter(Boolean)
    .join('; ')
}

export function describeFaults({ faults }: RecountResult, view: CommunityView): string[] {
  return faults.map(({ proposal, seq, member, reason }) =>
    member === undefined
      ? `Entry ${seq}: the decision on proposal ${proposal} is false: ${reason}.`
      : `Entry ${seq}: the ballot of ${view.nameOf(member)} on proposal ${proposal} is not theirs to count: ${reason}.`,
  )
}
