import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex } from '@noble/hashes/utils.js'
import { ForaError } from '../errors.ts'
import { limits } from '../limits.ts'
import { type Document, documentType, type Image, type ImageType } from './statements.ts'

/** How each type begins, in hex: https://mimesniff.spec.whatwg.org/#matching-an-image-type-pattern */
const signatures: readonly (readonly [ImageType, RegExp])[] = [
  ['image/png', /^89504e470d0a1a0a/],
  ['image/jpeg', /^ffd8ff/],
  ['image/gif', /^474946383[79]61/],
  ['image/webp', /^52494646.{8}574542505650/],
]

/** How a post names a file. Its type comes from its bytes, never from its name or from a header. */
export function identifyImage(bytes: Uint8Array): Omit<Image, 'alt'> {
  if (bytes.length > limits.imageBytes.value) {
    throw new ForaError('tooLarge', 'too_large', `The image is over ${limits.imageBytes.value} bytes. Scale it down.`)
  }
  const start = bytesToHex(bytes.subarray(0, 14))
  const mediaType = signatures.find(([, pattern]) => pattern.test(start))?.[0]
  if (mediaType === undefined) {
    throw new ForaError('refused', 'not_an_image', 'The file is not a PNG, JPEG, GIF or WebP image. Convert it first.')
  }
  return { hash: bytesToHex(sha256(bytes)), mediaType }
}

export function identifyDocument(bytes: Uint8Array): Omit<Document, 'name'> {
  if (!isDocument(bytes)) throw new ForaError('refused', 'not_a_document', 'The file is not a PDF. Convert it first.')
  if (bytes.length > limits.imageBytes.value) {
    throw new ForaError(
      'tooLarge',
      'too_large',
      `The PDF is over ${limits.imageBytes.value} bytes. Compress or split it.`,
    )
  }
  return { hash: bytesToHex(sha256(bytes)), mediaType: documentType }
}

export function isDocument(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 5)) === '%PDF-'
}

/** Of anything that a post may name. */
export function identifyFile(bytes: Uint8Array): Pick<Image | Document, 'hash' | 'mediaType'> {
  return isDocument(bytes) ? identifyDocument(bytes) : identifyImage(bytes)
}
