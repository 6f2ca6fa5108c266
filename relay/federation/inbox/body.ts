import type { IncomingMessage } from 'node:http'
import { ForaError } from '../../../protocol/errors.ts'

/** Straight from the socket, as a Web stream costs more than the signature check. Bytes over the limit are discarded. */
export function readBody(incoming: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    let size = 0
    incoming
      .on('data', (chunk: Buffer) => {
        size += chunk.length
        if (size <= maxBytes) chunks.push(chunk)
        else reject(new ForaError('tooLarge', 'too_large', `The activity is over the limit of ${maxBytes} bytes.`))
      })
      .on('end', () => resolve(Buffer.concat(chunks)))
      .on('error', () => reject(new ForaError('invalid', 'cut_short', 'The request ended before its body did.')))
  })
}
