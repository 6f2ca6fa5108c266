import dataIntegrity from '@digitalbazaar/data-integrity-context'
import multikey from '@digitalbazaar/multikey-context'
import security from '@digitalbazaar/security-context'
import activityStreams from 'activitystreams-context' with { type: 'json' }
import did from 'did-context'
import { type ContextDocument, foraContext2Document, foraContextDocument } from './context.ts'
import { activityStreamsContext, foraContext, foraContext2 } from './urls.ts'

const shipped: ReadonlyMap<string, ContextDocument> = new Map([
  [activityStreamsContext, activityStreams],
  [foraContext, foraContextDocument],
  [foraContext2, foraContext2Document],
  ...[did, dataIntegrity, multikey, security].flatMap(({ contexts }) => [...contexts]),
])

/** A context that Fora ships. None is ever fetched. */
export function contextAt(url: string): { '@context': unknown } | undefined {
  return shipped.get(url)
}
