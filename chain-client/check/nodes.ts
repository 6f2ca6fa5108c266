import { messageOf } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { formatDuration } from '../../protocol/time.ts'
import type { Chain } from '../chain.ts'
import { defaultMaxBlockAge, overdueAfter } from '../config/checkpoint.ts'
import { currentIdOf } from '../config/config.ts'
import type { Finding, Outcome } from '../config/finding.ts'
import { ChainNode, type NodeStatus } from '../nodes/node.ts'
import { simulationQuery } from '../transactions/transactions.ts'

interface Heard {
  readonly status: NodeStatus
  readonly ms: number
  readonly simulates: boolean
}

/** Each node on its own, and beside the others. */
export async function checkNodes(chain: Chain): Promise<Finding[]> {
  const { config } = chain
  const nodes = config.nodes.map((url) => new ChainNode(url, config.timeoutMs ?? limits.nodeMs.value))
  const answers = await Promise.allSettled(nodes.map(hear))
  const statuses = answers.flatMap((answer) => (answer.status === 'fulfilled' ? [answer.value.status] : []))
  const [best] = statuses.filter(({ chainId }) => chainId === currentIdOf(config)).sort((a, b) => b.height - a.height)
  return answers.map((answer, index) => {
    const [verdict, detail]: Outcome =
      answer.status === 'fulfilled' ? judge(chain, answer.value, best) : ['problem', messageOf(answer.reason)]
    return { subject: `node ${nodes[index]?.name}`, verdict, detail }
  })
}

async function hear(node: ChainNode): Promise<Heard> {
  const began = performance.now()
  const status = await node.status()
  const ms = Math.round(performance.now() - began)
  // A node that simulates at all refuses an empty transaction for another reason.
  const refusal = await node.ask(simulationQuery('', new Uint8Array())).catch((error: unknown) => error)
  return { status, ms, simulates: (refusal as { code?: string }).code !== 'no_simulation' }
}

function judge(chain: Chain, { status, ms, simulates }: Heard, best: NodeStatus | undefined): Outcome {
  const { chainId, height, catchingUp, version } = status
  const { config } = chain
  if (chainId !== currentIdOf(config)) return ['problem', `It is on the chain ${chainId}, not ${currentIdOf(config)}.`]
  const age = chain.ageOf(status)
  if (best !== undefined && best.time - status.time > overdueAfter(config)) {
    const behind = `${formatDuration(best.time - status.time, 2)} behind another node, which has ${best.height}`
    return ['problem', `It is ${catchingUp ? 'syncing' : 'stuck'} at block ${height}, ${behind}.`]
  }
  if (chain.isOld(status)) {
    const causes = "The chain has stopped, the node is behind, or this machine's clock is ahead"
    return ['problem', `Its latest block is ${formatDuration(age, 2)} old. ${causes}.`]
  }
  if (-age > (config.maxBlockAge ?? defaultMaxBlockAge)) {
    return ['problem', `Its latest block is ${formatDuration(-age, 2)} ahead of this machine's clock.`]
  }
  if (catchingUp) return ['problem', `It is still syncing, at block ${height}.`]
  const state = `At block ${height} of ${config.id}, with CometBFT ${version}, in ${ms} ms.`
  if (simulates) return ['ok', state]
  return ['warning', `${state} It serves only for reading: to simulate, it needs its gRPC or its API turned on.`]
}
