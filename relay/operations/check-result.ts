/** What one of `fora doctor`'s checks found. Only a problem makes the command fail. */
export type CheckResult = readonly [verdict: 'ok' | 'warning' | 'problem', detail: string]
