// ITU T.81, annex B.
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { asciiAt, type Filtered, viewOf } from './container.ts'
import { exifHeader, orientationOnly } from './exif.ts'

const [startOfScan, endOfImage, app0, app1, app2, app14, comment] = [0xda, 0xd9, 0xe0, 0xe1, 0xe2, 0xee, 0xfe]

/** It ends with the first image: phones append previews, depth maps and videos, each with metadata of its own. */
export function filterJpeg(bytes: Uint8Array): Filtered {
  const kept = [bytes.subarray(0, 2)]
  let at = 2
  while (bytes[at] === 0xff) {
    const marker = bytes[at + 1] ?? 0
    if (marker === endOfImage) return { kept: [...kept, bytes.subarray(at, at + 2)] }
    if (marker === 0xff) {
      at++
      continue
    }
    const end = at + 4 > bytes.length ? Number.POSITIVE_INFINITY : at + 2 + viewOf(bytes).getUint16(at + 2)
    if (end > bytes.length || end < at + 4) break
    const next = marker === startOfScan ? endOfScan(bytes, end) : end
    const isMetadata = marker === comment || marker >> 4 === 0xe
    const part = isMetadata ? neededToDraw(marker, bytes.subarray(at + 4, end)) : undefined
    if (part !== undefined) kept.push(Uint8Array.of(0xff, marker, (part.length + 2) >> 8, part.length + 2), part)
    if (!isMetadata) kept.push(bytes.subarray(at, next))
    at = next
  }
  return { kept, unread: bytes.subarray(at), endsInMetadata: bytes[at] === 0xff && (bytes[at + 1] ?? 0) > app0 }
}

function neededToDraw(marker: number, payload: Uint8Array): Uint8Array | undefined {
  const is = (wanted: number, name: string): boolean => marker === wanted && asciiAt(payload, 0, name.length) === name
  // Without its thumbnail, which may show what was cropped away.
  if (is(app0, 'JFIF\0')) return concatBytes(payload.subarray(0, 12), new Uint8Array(2))
  if (is(app2, 'ICC_PROFILE\0') || is(app14, 'Adobe')) return payload
  const orientation = is(app1, exifHeader) ? orientationOnly(payload) : undefined
  return orientation && concatBytes(utf8ToBytes(exifHeader), orientation)
}

/** Within a scan, 0xff is followed only by a zero or by a restart marker. */
function endOfScan(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at !== -1; at = bytes.indexOf(0xff, at + 1)) {
    const next = bytes[at + 1] ?? 0
    if (next !== 0 && next !== 0xff && (next < 0xd0 || next > 0xd7)) return at
  }
  return bytes.length
}
