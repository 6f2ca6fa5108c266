import { ForaError, messageOf } from '../errors.ts'
import { limits } from '../limits.ts'
import { isNode, type Node } from './values.ts'

const utf8 = new TextDecoder('utf-8', { fatal: true })

/** The edge at which another server's bytes become a JSON object that is safe to walk. */
export function parseDocument(bytes: Uint8Array): Node {
  let value: unknown
  try {
    value = JSON.parse(utf8.decode(bytes))
  } catch (error) {
    throw new ForaError('invalid', 'invalid_json', `The document is not JSON in UTF-8: ${messageOf(error)}.`)
  }
  if (!isNode(value)) throw new ForaError('invalid', 'invalid_json', 'The document must be one JSON object.')
  if (isDeeperThan(value, limits.activityDepth.value)) {
    const message = `The document is nested more than ${limits.activityDepth.value} levels deep.`
    throw new ForaError('invalid', 'too_deep', message)
  }
  return value
}

function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(inner, levels - 1))
}
