import { ForaError } from '../errors.ts'
import { identifyImage } from '../objects/images.ts'
import type { ImageType } from '../objects/statements.ts'
import type { Filtered } from './container.ts'
import { filterGif } from './gif.ts'
import { filterJpeg } from './jpeg.ts'
import { filterPng } from './png.ts'
import { filterWebp } from './webp.ts'

const filters: Readonly<Record<ImageType, (bytes: Uint8Array) => Filtered>> = {
  'image/jpeg': filterJpeg,
  'image/png': filterPng,
  'image/gif': filterGif,
  'image/webp': filterWebp,
}

const signsOfMetadata: RegExp = /exif|xmp |xmpmeta|tEXt|zTXt|iTXt|Photoshop/i

/**
 * The same picture without where, when, by whom or with what it was taken. Only what is needed to draw it stays, its
 * orientation included, and no pixel is encoded again.
 */
export function stripMetadata(bytes: Uint8Array): Uint8Array {
  const { kept, unread = new Uint8Array(), endsInMetadata } = filters[identifyImage(bytes).mediaType](bytes)
  // Viewers show what they can of a file that was cut off, so one is refused only if it may be hiding something.
  if (endsInMetadata || signsOfMetadata.test(new TextDecoder().decode(unread))) {
    const message = 'The image is damaged, so its metadata cannot be taken out. Save a new copy of it first.'
    throw new ForaError('refused', 'damaged_image', message)
  }
  const parts = [...kept, unread]
  const stripped = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0))
  let at = 0
  for (const part of parts) {
    stripped.set(part, at)
    at += part.length
  }
  return stripped
}
