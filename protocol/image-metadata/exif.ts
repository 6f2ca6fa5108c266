import { asciiAt, viewOf } from './container.ts'

export const exifHeader = 'Exif\0\0'

const orientationTag = 0x0112

/** A TIFF structure with nothing but the orientation of the one given; undefined if that is upright, or not stated. */
export function orientationOnly(exif: Uint8Array): Uint8Array | undefined {
  const orientation = orientationOf(asciiAt(exif, 0, 6) === exifHeader ? exif.subarray(6) : exif)
  if (orientation === undefined || orientation < 2 || orientation > 8) return undefined
  const header = [0x4d, 0x4d, 0, 42, 0, 0, 0, 8]
  const oneShort = [0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0]
  return Uint8Array.from([...header, 0, 1, ...oneShort, 0, 0, 0, 0])
}

function orientationOf(tiff: Uint8Array): number | undefined {
  if (tiff.length < 8) return undefined
  const [view, little] = [viewOf(tiff), asciiAt(tiff, 0, 2) === 'II']
  const directory = view.getUint32(4, little)
  if (directory + 2 > tiff.length) return undefined
  const end = Math.min(tiff.length, directory + 2 + 12 * view.getUint16(directory, little))
  for (let at = directory + 2; at + 12 <= end; at += 12) {
    if (view.getUint16(at, little) === orientationTag) return view.getUint16(at + 8, little)
  }
  return undefined
}
