import { fetchHeader, withValidators } from '../../chain-client/proofs/fetch-block.ts'
import type { HeadProof } from '../../chain-client/proofs/head-proof.ts'
import type { LightBlock } from '../../chain-client/proofs/light-block.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import type { HostContext } from '../context.ts'
import { catchUp } from '../watcher/catch-up.ts'

/** The host's proof of a log, made to fit a reader's checkpoint as far as a node helps with that. */
export async function proofFor(
  { chains, watcher }: Pick<HostContext, 'chains' | 'watcher'>,
  did: Did,
  checkpoint: number,
): Promise<HeadProof> {
  const chain = chains.get(parseContractDid(did).chain)
  if (chain.config.checkpoint === undefined) {
    throw new ForaError('unsupported', 'no_proofs', 'This host has no checkpoint for the chain, so it proves nothing.')
  }
  const heightOf = (proof: HeadProof | undefined): number => Number(proof?.before.height ?? 0) + 1
  let proof = await watcher.proofOf(did)
  if (heightOf(proof) < checkpoint) {
    await catchUp(watcher, [did])
    proof = await watcher.proofOf(did)
  }
  if (proof === undefined) throw new ForaError('unavailable', 'catching_up', 'This host has not proved that log yet.')
  const { headers } = proof
  const [node] = chain.nodes.inOrder()
  const isHeld = checkpoint === 0 || headers.some(({ header }) => header.height === `${checkpoint}`)
  if (isHeld || checkpoint > heightOf(proof) || node === undefined || watcher.statusOf(did)?.failure) return proof
  // The reader checks it by its hash. A height that a stranger chose is no reason to blame the node.
  const wanted: LightBlock[] = await fetchHeader(node, checkpoint)
    .then(async (signed) => [await withValidators(node, signed, headers.at(-1))])
    .catch(() => [])
  return { ...proof, headers: [...wanted, ...headers] }
}
