import type { Chain } from '../../chain-client/chain.ts'
import { fetchHeader, withValidators } from '../../chain-client/proofs/fetch-block.ts'
import type { HeadProof } from '../../chain-client/proofs/head-proof.ts'
import type { LightBlock } from '../../chain-client/proofs/light-block.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { minute } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { createRateLimit } from '../http/rate-limit.ts'
import { catchUp } from '../watcher/catch-up.ts'

/** The host's proof of a log, made to fit the height of a reader's checkpoint as far as a node helps with that. */
export type ProofFor = (contract: Did, checkpoint: number) => Promise<HeadProof>

const heightOf = (proof: HeadProof | undefined): number => Number(proof?.before.height ?? 0) + 1

export function createProofs({ chains, watcher, now }: Pick<HostContext, 'chains' | 'watcher' | 'now'>): ProofFor {
  // Strangers choose these heights, and must not use up what the node allows this host, or get it blamed.
  const limitFetches = createRateLimit(limits.checkpointFetches, minute, now)
  const fetchBlock = async (chain: Chain, height: number, known?: LightBlock): Promise<LightBlock[]> => {
    try {
      limitFetches('everyone')
      const [node] = chain.nodes.inOrder()
      return node === undefined ? [] : [await withValidators(node, await fetchHeader(node, height), known)]
    } catch (error) {
      if (!(error instanceof ForaError)) throw error
      return []
    }
  }

  return async (did, checkpoint) => {
    const chain = chains.get(parseContractDid(did).chain)
    if (chain.config.checkpoint === undefined) {
      throw new ForaError(
        'unsupported',
        'no_proofs',
        'This host has no checkpoint for the chain, so it proves nothing.',
      )
    }
    let proof = await watcher.proofOf(did)
    if (heightOf(proof) < checkpoint) {
      await catchUp(watcher, [did])
      proof = await watcher.proofOf(did)
    }
    if (proof === undefined) throw new ForaError('unavailable', 'catching_up', 'This host has not proved that log yet.')
    const { headers } = proof
    const isHeld = checkpoint === 0 || headers.some(({ header }) => header.height === `${checkpoint}`)
    if (isHeld || checkpoint > heightOf(proof) || watcher.statusOf(did)?.failure) return proof
    return { ...proof, headers: [...(await fetchBlock(chain, checkpoint, headers.at(-1))), ...headers] }
  }
}
