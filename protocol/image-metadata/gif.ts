// https://www.w3.org/Graphics/GIF/spec-gif89a.txt
import { asciiAt, type Filtered } from './container.ts'

const [extension, image, trailer, graphicControl, application] = [0x21, 0x2c, 0x3b, 0xf9, 0xff]

/** How often an animation repeats, and colours. */
const neededToDraw: ReadonlySet<string> = new Set(['NETSCAPE2.0', 'ANIMEXTS1.0', 'ICCRGBG1012'])

export function filterGif(bytes: Uint8Array): Filtered {
  let at = 13 + paletteSize(bytes[10])
  const kept = [bytes.subarray(0, at)]
  while (bytes[at] === image || bytes[at] === extension) {
    const isImage = bytes[at] === image
    let end = at + (isImage ? 11 + paletteSize(bytes[at + 9]) : 2)
    while (bytes[end]) end += 1 + (bytes[end] as number)
    if (end >= bytes.length) break
    const label = bytes[at + 1]
    const isNeeded = label === application ? neededToDraw.has(asciiAt(bytes, at + 3, 11)) : label === graphicControl
    if (isImage || isNeeded) kept.push(bytes.subarray(at, end + 1))
    at = end + 1
  }
  return bytes[at] === trailer
    ? { kept: [...kept, Uint8Array.of(trailer)] }
    : {
        kept,
        unread: bytes.subarray(at),
        endsInMetadata: bytes[at] === extension && (bytes[at + 1] ?? 0) > graphicControl,
      }
}

function paletteSize(flags = 0): number {
  return flags & 0x80 ? 3 << ((flags & 7) + 1) : 0
}
