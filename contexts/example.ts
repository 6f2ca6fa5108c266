import type { Term } from './term.ts'
import { activityStreamsContext, foraContext } from './urls.ts'

/** A whole document that uses a term. */
export function exampleOf({ name, range, example, within }: Term): Record<string, unknown> {
  const use = range === 'class' ? { type: name, ...(example as object) } : { [name]: example }
  return { '@context': [activityStreamsContext, foraContext], ...(within === undefined ? use : { [within]: use }) }
}
