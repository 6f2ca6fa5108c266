// https://www.w3.org/TR/png-3/
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { asciiAt, type Filtered, viewOf } from './container.ts'
import { orientationOnly } from './exif.ts'

/** Pixels, colours and animation. */
const neededToDraw: ReadonlySet<string> = new Set(
  'IHDR PLTE IDAT IEND tRNS gAMA cHRM sRGB iCCP cICP mDCV cLLI sBIT bKGD pHYs acTL fcTL fdAT'.split(' '),
)

export function filterPng(bytes: Uint8Array): Filtered {
  const kept = [bytes.subarray(0, 8)]
  let at = 8
  while (at + 12 <= bytes.length) {
    const [type, end] = [asciiAt(bytes, at + 4, 4), at + 12 + viewOf(bytes).getUint32(at)]
    if (end > bytes.length) break
    if (neededToDraw.has(type)) kept.push(bytes.subarray(at, end))
    if (type === 'IEND') return { kept }
    const orientation = type === 'eXIf' ? orientationOnly(bytes.subarray(at + 8, end - 4)) : undefined
    if (orientation !== undefined) kept.push(chunk(type, orientation))
    at = end
  }
  return { kept, unread: bytes.subarray(at) }
}

function chunk(type: string, data: Uint8Array): Uint8Array {
  const framed = concatBytes(new Uint8Array(4), utf8ToBytes(type), data, new Uint8Array(4))
  viewOf(framed).setUint32(0, data.length)
  viewOf(framed).setUint32(framed.length - 4, crc32(framed.subarray(4, -4)))
  return framed
}

function crc32(bytes: Uint8Array): number {
  let crc = ~0
  for (const byte of bytes) {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0)
  }
  return ~crc >>> 0
}
