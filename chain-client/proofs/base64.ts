import { base64 } from '@scure/base'
import { misbehaviour } from './misbehaviour.ts'

/** Decodes what a node or a receipt says is base64. */
export function fromBase64(text: string): Uint8Array {
  try {
    return base64.decode(text)
  } catch {
    throw misbehaviour('malformed_answer', 'A key, signature or proof is not in canonical base64.')
  }
}
