import { ForaError } from '../protocol/errors.ts'
import type { Block } from '../protocol/log.ts'
import { formatInstant, type Instant, type Seconds } from '../protocol/time.ts'
import { type Chain, connectChain } from './chain.ts'
import type { Checkpoint } from './config/checkpoint.ts'
import { overdueAfter } from './config/checkpoint.ts'
import { currentIdOf } from './config/config.ts'
import { stakingQuery } from './nodes/chain-queries.ts'
import type { ChainNode } from './nodes/node.ts'
import { worstOf } from './nodes/node-pool.ts'
import { fetchHeader, withValidators } from './proofs/fetch-block.ts'
import { blockOf, type LightBlock } from './proofs/light-block.ts'
import { misbehaviour } from './proofs/misbehaviour.ts'
import { SignedBlock } from './proofs/signed-block.ts'

export interface RecentCheckpoint extends Checkpoint {
  readonly time: Instant
  readonly block: LightBlock
  /** The shortest that any of them tells. */
  readonly unbonding?: Seconds
  /** The nodes that showed this block. Together they could still have made it up. */
  readonly witnesses: readonly string[]
  /** Why each of the others could not be heard. */
  readonly failures: readonly string[]
}

/** The latest block of the nodes that keep up, provided that they all show the same one. */
export async function recentCheckpoint(chain: Chain): Promise<RecentCheckpoint> {
  // The checkpoint so far may have expired, and must have no say in which node is ahead.
  const config = { ...chain.config, checkpoint: undefined }
  const unproved = connectChain(config)
  try {
    return await agreedBlock(unproved)
  } finally {
    unproved.close()
  }
}

async function agreedBlock(chain: Chain): Promise<RecentCheckpoint> {
  const { config, nodes } = chain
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

  const latest = await fromEach(nodes.inOrder(), async (node) => {
    await nodes.check(node)
    return blockOf(await fetchHeader(node))
  })
  const [best] = [...latest.values()].sort((a, b) => b.height - a.height) as [Block]
  // On a chain that has stopped, only the very last block proves all of its history.
  const slack = chain.ageOf(best) > overdueAfter(config) ? 0 : overdueAfter(config)
  for (const [node, { height, time }] of latest) {
    if (height === best.height || best.time - time < slack) continue
    const stuck = `is stuck at block ${height}, of ${formatInstant(time)}, while the chain has reached ${best.height}`
    faults.push(new ForaError('unavailable', 'node_stalled', `The node ${node.name} ${stuck}.`))
    latest.delete(node)
  }
  const height = Math.min(...[...latest.values()].map((block) => block.height))
  const blocks = await fromEach(
    [...latest.keys()],
    async (node) => new SignedBlock(await withValidators(node, await fetchHeader(node, height)), currentIdOf(config)),
  )
  const [{ hash, time, data }] = [...blocks.values()] as [SignedBlock]
  if ([...blocks.values()].some((block) => block.hash !== hash)) {
    const claims = [...blocks].map(([node, block]) => `${node.name} shows ${block.hash}`).join(', ')
    throw misbehaviour('forged_header', `The nodes disagree on block ${height}, so one of them lies: ${claims}.`)
  }
  const stakings = await Promise.all([...blocks.keys()].map((node) => node.askIfKnown(stakingQuery).catch(() => {})))
  const [unbonding] = stakings.flatMap((staking) => staking?.unbonding ?? []).sort((a, b) => a - b)
  const witnesses = [...blocks.keys()].map(({ name }) => name)
  return { height, hash, time, block: data, unbonding, witnesses, failures: faults.map(({ message }) => message) }
}
