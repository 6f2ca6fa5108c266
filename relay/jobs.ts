import type { HostContext } from './context.ts'
import { createKeeper } from './governance/keeper.ts'
import { createPayer, type Payer } from './governance/payer.ts'
import { createGovernanceRoutes } from './governance/routes.ts'
import type { Job } from './job.ts'
import { createHealth } from './operations/health.ts'
import { createMetrics } from './operations/metrics.ts'
import { createReceipts } from './receipts/receipts.ts'
import { createVocabulary } from './vocabulary/vocabulary.ts'

/** The host's jobs, each given what it needs. They start in this order and stop in reverse. */
export type Jobs = {
  readonly payer: Payer
  readonly governance: Job
  readonly keeper: Job
  readonly receipts: Job
  readonly vocabulary: Job
  readonly health: Job
  readonly metrics: Job
}

export function createJobs(context: HostContext): Jobs {
  const payer = createPayer(context)
  return {
    payer,
    governance: createGovernanceRoutes(context, payer),
    keeper: createKeeper(context, payer),
    receipts: createReceipts(context),
    vocabulary: createVocabulary(),
    health: createHealth(context, payer.warnings),
    metrics: createMetrics(context),
  }
}
