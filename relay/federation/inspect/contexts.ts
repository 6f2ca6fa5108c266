import { activityStreamsContext } from '../../../contexts/urls.ts'
import {
  type Conflict,
  ConflictError,
  conflictOver,
  contextsOf,
  expand,
  knownContext,
} from '../../../protocol/activitystreams/expansion.ts'
import { isNode, type Node, nodesWithin, valuesOf } from '../../../protocol/activitystreams/values.ts'
import { messageOf } from '../../../protocol/errors.ts'

export interface ContextFindings {
  /** Contexts that Fora does not ship. They may define some of the undefined terms. */
  readonly unknownContexts: readonly string[]
  readonly undefinedTerms: readonly string[]
  readonly conflicts: readonly Conflict[]
  /** Why the document does not expand, apart from its conflicts. */
  readonly expansionError?: string
}

/** What a strict JSON-LD reader would trip over. */
export async function checkContexts(document: Node): Promise<ContextFindings> {
  const addresses = contextsOf(document).flatMap(({ entry }) => (typeof entry === 'string' ? entry : []))
  const unknownContexts = [...new Set(addresses)].filter((url) => knownContext(url) === undefined)
  const conflicts: Conflict[] = []
  const undefinedTerms = new Set<string>()
  const findings = (expansionError?: string): ContextFindings => ({
    unknownContexts,
    undefinedTerms: [...undefinedTerms].sort(),
    conflicts,
    expansionError,
  })
  // Expansion stops at the first conflict, so each one found is set aside and the document tried again.
  for (;;) {
    try {
      const expanded = await expand(without(conflicts, document), {
        expandContext: '@context' in document ? undefined : [activityStreamsContext],
        onDropped: (term) => undefinedTerms.add(term),
      })
      // ActivityStreams gives every term that nobody defined the prefix `_:`.
      const names = nodesWithin(expanded).flatMap((node) => [...Object.keys(node), ...valuesOf(node['@type'])])
      for (const name of names) if (String(name).startsWith('_:')) undefinedTerms.add(String(name).slice(2))
      return findings()
    } catch (error) {
      if (!(error instanceof ConflictError)) return findings(messageOf(error))
      const conflict = conflictOver(error.conflict.term, document)
      if (conflicts.some(({ term }) => term === conflict.term)) return findings()
      conflicts.push(conflict)
    }
  }
}

/** The document with its contexts written out, and each disputed term only where it is first defined. */
function without(conflicts: readonly Conflict[], document: Node): Node {
  const copy = structuredClone(document)
  const defined = new Set<string>()
  const isKept = ([term]: [string, unknown]): boolean => {
    if (defined.has(term)) return false
    if (conflicts.some((conflict) => conflict.term === term)) defined.add(term)
    return true
  }
  for (const node of nodesWithin(copy).filter((inner) => conflicts.length > 0 && '@context' in inner)) {
    const written = valuesOf(node['@context']).flatMap((entry) =>
      typeof entry === 'string' ? valuesOf(knownContext(entry)?.['@context']) : entry,
    )
    const kept = written.map((entry) =>
      isNode(entry) ? Object.fromEntries(Object.entries(entry).filter(isKept)) : entry,
    )
    Object.assign(node, { '@context': kept })
  }
  return copy
}
