import { ForaError, messageOf } from '../errors.ts'
import { checkJsonShape } from '../json-shape.ts'
import { isNode, type Node } from './values.ts'

const utf8 = new TextDecoder('utf-8', { fatal: true })

/** The edge at which another server's bytes become a JSON object that is safe to walk. */
export function parseDocument(bytes: Uint8Array): Node {
  checkJsonShape(bytes)
  let value: unknown
  try {
    value = JSON.parse(utf8.decode(bytes))
  } catch (error) {
    throw new ForaError('invalid', 'invalid_json', `The document is not JSON in UTF-8: ${messageOf(error)}.`)
  }
  if (!isNode(value)) throw new ForaError('invalid', 'invalid_json', 'The document must be one JSON object.')
  return value
}
