import { messageOf } from '../../protocol/errors.ts'
import type { Chain } from '../chain.ts'
import type { Finding, Outcome } from '../config/finding.ts'
import { askGasPrices } from '../nodes/discover.ts'
import type { ChainNode } from '../nodes/node.ts'
import { type CommunitySize, checkFees, describeCost, pricePaid, type YearlyCost, yearlyCost } from './cost.ts'
import { checkNodes } from './nodes.ts'
import { checkAccounts, checkAddresses, checkProofs, checkUnbonding, checkVersions } from './software.ts'
import { checkUpload } from './upload.ts'

export interface CheckOptions {
  /** Also checks that the contracts can be put on the chain, by this account if there is one. */
  readonly upload?: { readonly account?: string }
  readonly size?: CommunitySize
}

export interface ChainReport {
  /** One for each node. The chain needs only one that works. */
  readonly nodes: readonly Finding[]
  /** Of the chain itself. A problem here means that it does not suit. */
  readonly findings: readonly Finding[]
  readonly cost?: YearlyCost
}

function failed(error: unknown): Outcome {
  return ['problem', `The check failed. ${messageOf(error)}`]
}

/** Whether a chain suits Fora, on its nodes' word. It signs nothing and spends nothing. */
export async function checkChain(chain: Chain, { upload, size }: CheckOptions = {}): Promise<ChainReport> {
  const { config } = chain
  const nodes = await checkNodes(chain)
  const findings: Finding[] = []
  const check = async (subject: string, work: (node: ChainNode) => Promise<Outcome>): Promise<void> => {
    const [verdict, detail] = await chain.nodes.use(work).catch(failed)
    findings.push({ subject, verdict, detail })
  }
  await check('blocks', async (node) => {
    const block = await node.latest()
    if (node.isEmbedded) return ['ok', "Fora's embedded chain, which has no proofs and meters no gas."]
    if (chain.isOld(block)) return ['problem', `No node has a recent block: ${config.id} seems to have stopped.`]
    return ['ok', `${config.id} is at block ${block.height}.`]
  })
  if (findings[0]?.verdict === 'problem' || chain.nodes.inOrder()[0]?.isEmbedded) return { nodes, findings }

  await check('versions', checkVersions)
  await check('accounts', (node) => checkAccounts(node, config))
  await check('addresses', (node) => checkAddresses(node, config))
  await check('unbonding', (node) => checkUnbonding(node, config))
  await check('proofs', (node) => checkProofs(node, config))
  let uploadGas = 0
  try {
    const uploading = upload && (await checkUpload(chain, upload.account))
    findings.push(...(uploading?.findings ?? []))
    uploadGas = uploading?.gas ?? 0
  } catch (error) {
    findings.push({ subject: 'uploading', verdict: 'problem', detail: failed(error)[1] })
  }
  let cost: YearlyCost | undefined
  await check('fees', async (node) => {
    const asked = await askGasPrices(node)
    cost = size && yearlyCost(size, pricePaid(config, asked), uploadGas)
    return checkFees(config, asked)
  })
  if (cost !== undefined) findings.push({ subject: 'first year', verdict: 'ok', detail: describeCost(cost) })
  return { nodes, findings, cost }
}
