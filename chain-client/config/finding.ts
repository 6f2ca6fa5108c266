/** What one check of a chain, or of a host, found. */
export interface Finding {
  readonly subject: string
  readonly verdict: 'ok' | 'warning' | 'problem'
  readonly detail: string
}

export type Outcome = readonly [verdict: Finding['verdict'], detail: string]
