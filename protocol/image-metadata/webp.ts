// RFC 9649.
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { asciiAt, type Filtered, viewOf } from './container.ts'
import { orientationOnly } from './exif.ts'

const neededToDraw: ReadonlySet<string> = new Set(['VP8 ', 'VP8L', 'VP8X', 'ALPH', 'ANIM', 'ANMF', 'ICCP'])
const [exifFlag, xmpFlag] = [0x08, 0x04]

export function filterWebp(bytes: Uint8Array): Filtered {
  const last = Math.min(bytes.length, 8 + viewOf(bytes).getUint32(4, true))
  const chunks: Uint8Array[] = []
  let orientation: Uint8Array | undefined
  for (let at = 12; at < last || chunks.length === 0; ) {
    const size = at + 8 > last ? Number.POSITIVE_INFINITY : viewOf(bytes).getUint32(at + 4, true)
    if (at + 8 + size > last) return { kept: [], unread: bytes }
    const [type, data] = [asciiAt(bytes, at, 4), bytes.subarray(at + 8, at + 8 + size)]
    if (neededToDraw.has(type)) chunks.push(chunk(type, data))
    if (type === 'EXIF') orientation = orientationOnly(data)
    at += 8 + size + (size % 2)
  }
  const [first] = chunks as [Uint8Array]
  if (asciiAt(first, 0, 4) === 'VP8X') {
    first[8] = ((first[8] ?? 0) & ~(exifFlag | xmpFlag)) | (orientation ? exifFlag : 0)
    if (orientation !== undefined) chunks.push(chunk('EXIF', orientation))
  }
  const header = Uint8Array.from(bytes.subarray(0, 12))
  const size = chunks.reduce((sum, each) => sum + each.length, 4)
  viewOf(header).setUint32(4, size, true)
  return { kept: [header, ...chunks] }
}

function chunk(type: string, data: Uint8Array): Uint8Array {
  const framed = concatBytes(utf8ToBytes(type), new Uint8Array(4), data, new Uint8Array(data.length % 2))
  viewOf(framed).setUint32(4, data.length, true)
  return framed
}
