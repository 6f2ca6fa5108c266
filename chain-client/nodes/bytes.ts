import { base64 } from '@scure/base'

/** Pages of a log are large, and Node's own decoder is many times as quick. */
export function decodeBase64(text: string): Uint8Array {
  return globalThis.Buffer?.from(text, 'base64') ?? base64.decode(text)
}
