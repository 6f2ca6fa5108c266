// A member's export, as JSON Lines: a header, then each signed object as it was signed, then each image.
import { base64 } from '@scure/base'
import * as z from 'zod'
import type { Did } from '../did.ts'
import { ForaError, quoted } from '../errors.ts'
import { identifyFile } from './images.ts'
import { isSecondVersion, type SignedObject, verifyObject } from './signed-object.ts'
import type { Document, Image } from './statements.ts'

export interface Archive {
  readonly member: Did
  readonly community: Did
  readonly objects: readonly SignedObject[]
  /** Files by their hash. */
  readonly images: ReadonlyMap<string, Uint8Array>
}

const format = 'fora-export'
/** An export is of version 1 unless it holds an object of the second. */
const newestVersion = 2

const headerSchema = z.object({
  format: z.literal(format),
  version: z.literal([1, newestVersion]),
  member: z.string(),
  community: z.string(),
  objects: z.int(),
  images: z.int(),
})

const imageSchema = z.object({ image: z.string(), base64: z.base64() })

export function imagesOf({ statement }: SignedObject): readonly Image[] {
  if (statement.kind === 'profile') return statement.icon === undefined ? [] : [statement.icon]
  return 'text' in statement ? (statement.images ?? []) : []
}

/** Its images and documents. */
export function filesOf(object: SignedObject): readonly (Image | Document)[] {
  return [...imagesOf(object), ...('text' in object.statement ? (object.statement.documents ?? []) : [])]
}

/** Each line ends with a line break. */
export function* writeArchive({ member, community, objects, images }: Archive): Generator<string> {
  const line = (value: object): string => `${JSON.stringify(value)}\n`
  const version = objects.some(isSecondVersion) ? newestVersion : 1
  yield line({ format, version, member, community, objects: objects.length, images: images.size })
  for (const { activity } of objects) yield line(activity)
  for (const [image, bytes] of images) yield line({ image, base64: base64.encode(bytes) })
}

/** Checks every signature and hash, and that nothing is cut off. Whose keys signed is a question for the chain. */
export function readArchive(lines: Iterable<string>): Archive {
  let header: z.infer<typeof headerSchema> | undefined
  const objects = new Map<string, SignedObject>()
  const images = new Map<string, Uint8Array>()
  let number = 0
  for (const line of lines) {
    number++
    if (line.trim() === '') continue
    try {
      const value = parseLine(line)
      if (header === undefined) header = readHeader(value)
      else if (Object.hasOwn(Object(value), 'image')) images.set(...readImage(value))
      else {
        const object = verifyObject(value)
        if (object.author !== header.member || object.community !== header.community) {
          throw damaged(`This object is by ${quoted(object.author)} in ${quoted(object.community)}, unlike the header.`)
        }
        objects.set(object.id + object.key, object)
      }
    } catch (error) {
      if (!(error instanceof ForaError)) throw error
      throw new ForaError(error.kind, error.code, `Line ${number} of the export: ${error.message}`)
    }
  }
  if (header === undefined) throw damaged('The export is empty.')
  if (objects.size !== header.objects || images.size !== header.images) {
    const counts = `${header.objects} objects and ${header.images} images, but holds ${objects.size} and ${images.size}`
    throw damaged(`The export should hold ${counts}. Was it copied whole?`)
  }
  return { member: header.member, community: header.community, objects: [...objects.values()], images }
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line)
  } catch {
    throw damaged(
      'This is not one whole JSON value. The file was cut off or reformatted, or is not from `fora export`.',
    )
  }
}

function readHeader(value: unknown): z.infer<typeof headerSchema> {
  const claimed = Object(value)
  if (claimed.format === format && claimed.version > newestVersion) {
    throw new ForaError('unsupported', 'upgrade_needed', 'It comes from a newer Fora. Upgrade Fora to read it.')
  }
  const { data } = headerSchema.safeParse(value)
  if (data === undefined) throw damaged('This is not the header that `fora export` writes.')
  return data
}

function readImage(value: unknown): [hash: string, bytes: Uint8Array] {
  const { data } = imageSchema.safeParse(value)
  const bytes = data && Uint8Array.from(atob(data.base64), (character) => character.charCodeAt(0))
  if (bytes === undefined || identifyFile(bytes).hash !== data?.image)
    throw damaged('This image does not fit its hash.')
  return [data.image, bytes]
}

function damaged(message: string): ForaError {
  return new ForaError('invalid', 'damaged_export', message)
}
