import type { Term } from './term.ts'
import { activityStreamsContext, foraContext, foraContext2 } from './urls.ts'

/** A whole document that uses a term. */
export function exampleOf({ name, range, example, within, since }: Term): Record<string, unknown> {
  const use = range === 'class' ? { type: name, ...(example as object) } : { [name]: example }
  return {
    '@context': [activityStreamsContext, since === undefined ? foraContext : foraContext2],
    ...(within === undefined ? use : { [within]: use }),
  }
}
