import { definitionsFor } from '../../../contexts/context.ts'
import {
  activityStreamsContext,
  dataIntegrityContext,
  didContext,
  multikeyContext,
  securityContext,
} from '../../../contexts/urls.ts'

/** An ActivityStreams object that this host publishes. Properties that are undefined fall away in JSON. */
export interface Published {
  readonly id: string
  readonly type: string
  readonly [property: string]: unknown
}

export interface Activity extends Published {
  readonly actor: string
}

const forActors: readonly string[] = [securityContext, dataIntegrityContext, didContext, multikeyContext]

/** Some servers fetch each context that they do not know, so Fora's own terms are given inline. */
export function withContext(object: Published): Published {
  const inline = definitionsFor(object)
  const known = holdsActor(object) ? forActors : 'actor' in object ? [dataIntegrityContext] : []
  const context = [activityStreamsContext, ...known, ...(Object.keys(inline).length > 0 ? [inline] : [])]
  return { '@context': context, ...object }
}

function holdsActor(value: unknown): boolean {
  return (
    typeof value === 'object' && value !== null && ('publicKey' in value || holdsActor((value as Published).object))
  )
}

export function isoDate(milliseconds: number): string {
  return new Date(milliseconds).toISOString()
}
