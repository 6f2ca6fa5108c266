import type { Outcome } from '../../chain-client/config/finding.ts'

/** What one of `fora doctor`'s checks found. Only a problem makes the command fail. */
export type CheckResult = Outcome
