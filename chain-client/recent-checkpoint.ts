import { ForaError } from '../protocol/errors.ts'
import type { Instant } from '../protocol/time.ts'
import type { Chain } from './chain.ts'
import type { Checkpoint } from './config/checkpoint.ts'
import { currentIdOf } from './config/config.ts'
import type { ChainNode } from './nodes/node.ts'
import { worstOf } from './nodes/node-pool.ts'
import { fetchHeader, withValidators } from './proofs/fetch-block.ts'
import { blockOf } from './proofs/light-block.ts'
import { misbehaviour } from './proofs/misbehaviour.ts'
import { SignedBlock } from './proofs/signed-block.ts'

export interface RecentCheckpoint extends Checkpoint {
  readonly time: Instant
  /** The nodes that showed this block. Together they could still have made it up. */
  readonly witnesses: readonly string[]
  /** Why each of the others could not be heard. */
  readonly failures: readonly string[]
}

/** The latest block that every answering node has, provided that they all show the same one. */
export async function recentCheckpoint({ config, nodes }: Chain): Promise<RecentCheckpoint> {
  const faults: ForaError[] = []
  async function fromEach<T>(asked: ChainNode[], ask: (node: ChainNode) => Promise<T>): Promise<Map<ChainNode, T>> {
    const answers = new Map<ChainNode, T>()
    const hear = async (node: ChainNode): Promise<void> => {
      try {
        answers.set(node, await ask(node))
      } catch (error) {
        if (!(error instanceof ForaError)) throw error
        faults.push(error)
      }
    }
    await Promise.all(asked.map(hear))
    if (answers.size === 0) throw worstOf(faults)
    return answers
  }

  const heights = await fromEach(nodes.inOrder(), async (node) => {
    await nodes.check(node)
    return blockOf(await fetchHeader(node)).height
  })
  const height = Math.min(...heights.values())
  const blocks = await fromEach(
    [...heights.keys()],
    async (node) => new SignedBlock(await withValidators(node, await fetchHeader(node, height)), currentIdOf(config)),
  )
  const [{ hash, time }] = [...blocks.values()] as [SignedBlock]
  if ([...blocks.values()].some((block) => block.hash !== hash)) {
    const claims = [...blocks].map(([node, block]) => `${node.name} shows ${block.hash}`).join(', ')
    throw misbehaviour('forged_header', `The nodes disagree on block ${height}, so one of them lies: ${claims}.`)
  }
  const witnesses = [...blocks.keys()].map(({ name }) => name)
  return { height, hash, time, witnesses, failures: faults.map(({ message }) => message) }
}
