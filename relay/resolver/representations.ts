import { parseAccept } from 'hono/utils/accept'
import { ForaError } from '../../protocol/errors.ts'
import { documentType } from '../../protocol/resolution/result.ts'

export const resultType = 'application/did-resolution'
export const dereferencingType = 'application/did-url-dereferencing'

export interface Representation {
  /** The result with its metadata, or else the document alone. */
  readonly whole: boolean
  readonly type: string
}

const olderProfile = 'https://w3id.org/did-resolution'
const same = (type: string, whole = false): [string, Representation] => [type, { whole, type }]

const offered: ReadonlyMap<string, Representation> = new Map([
  same(resultType, true),
  same(dereferencingType, true),
  same(documentType),
  same('application/did+ld+json'),
  same('application/did+json'),
  same('application/ld+json'),
  same('application/json'),
  ['text/uri-list', { whole: false, type: documentType }],
  // A browser shows JSON, but would download a type that it does not know.
  ['text/html', { whole: false, type: 'application/json' }],
  ['application/*', { whole: false, type: documentType }],
  ['*/*', { whole: false, type: documentType }],
])

export function negotiate(accept: string | undefined): Representation {
  for (const { type, params, q } of parseAccept(accept?.trim() || '*/*')) {
    const found = q > 0 ? offered.get(type.toLowerCase()) : undefined
    if (found?.type === 'application/ld+json' && params.profile?.includes(olderProfile)) {
      return { whole: true, type: `application/ld+json;profile="${olderProfile}"` }
    }
    if (found !== undefined) return found
  }
  throw new ForaError('invalid', 'not_acceptable', `Ask for ${documentType} or ${resultType}.`)
}
