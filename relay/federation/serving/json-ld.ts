import { type Definitions, definitionsFor } from '../../../contexts/context.ts'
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

const gts = 'https://gotosocial.org/ns#'
const links = (...names: string[]): Definitions =>
  Object.fromEntries(names.map((name) => [name, { '@id': gts + name, '@type': '@id' }]))

/** Other projects' terms that Fora's released context lacks, under the property or type that brings them in. */
const laterTerms: Readonly<Record<string, Definitions>> = {
  interactionPolicy: links(
    'interactionPolicy',
    'canQuote',
    'canLike',
    'canReply',
    'canAnnounce',
    'automaticApproval',
    'always',
  ),
  QuoteRequest: { QuoteRequest: 'https://w3id.org/fep/044f#QuoteRequest' },
  QuoteAuthorization: {
    QuoteAuthorization: 'https://w3id.org/fep/044f#QuoteAuthorization',
    ...links('interactingObject', 'interactionTarget'),
  },
  Hashtag: { Hashtag: 'https://www.w3.org/ns/activitystreams#Hashtag' },
  ChatMessage: { ChatMessage: 'http://litepub.social/ns#ChatMessage' },
}

/** Some servers fetch each context that they do not know, so Fora's own terms are given inline. */
export function withContext(object: Published): Published {
  const inline = definitionsFor(object, laterTerms)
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
