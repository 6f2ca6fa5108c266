import { ForaError } from './errors.ts'
import { limits } from './limits.ts'

const [quote, backslash, comma, openList, closeList, openObject, closeObject] = [...'"\\,[]{}'].map((sign) =>
  sign.charCodeAt(0),
)

/**
 * Refuses JSON that is too deep or has too many values, in one pass and before it is parsed. Both cost a parser and a
 * schema far more than their bytes. Whether the text is JSON at all is left for the parser to say.
 */
export function checkJsonShape(bytes: Uint8Array): void {
  const [maxDepth, maxValues] = [limits.jsonDepth.value, limits.jsonValues.value]
  let depth = 0
  let values = 1
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]
    if (byte === quote) {
      for (at++; at < bytes.length && bytes[at] !== quote; at++) if (bytes[at] === backslash) at++
    } else if (byte === closeList || byte === closeObject) {
      depth--
    } else if (byte === comma || byte === openList || byte === openObject) {
      if (byte !== comma && ++depth > maxDepth) {
        throw new ForaError('invalid', 'too_deep', `The document is nested more than ${maxDepth} levels deep.`)
      }
      if (++values > maxValues) {
        throw new ForaError('tooLarge', 'too_large', `The document has more than ${maxValues} values.`)
      }
    }
  }
}
