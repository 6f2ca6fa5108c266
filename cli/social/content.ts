import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import type { DocumentUpload, Upload } from '../../member-client/social/writing.ts'
import { ForaError } from '../../protocol/errors.ts'
import { stripMetadata } from '../../protocol/image-metadata/strip.ts'
import { limits } from '../../protocol/limits.ts'
import { identifyDocument } from '../../protocol/objects/images.ts'
import { badFile, checkFile, decodeText } from '../input/text-file.ts'
import { type Session, UsageError } from '../session.ts'

/** The argument itself, or standard input for `-`. */
export async function readText({ io }: Session, argument: string): Promise<string> {
  if (argument !== '-') return argument
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of io.stdin) {
    size += Buffer.byteLength(chunk)
    if (size > limits.requestBytes.value)
      throw badFile('standard input', undefined, 'it is too long for a post or message.')
    chunks.push(Buffer.from(chunk))
  }
  return decodeText(Buffer.concat(chunks), 'standard input').trimEnd()
}

export function readImages(session: Session, files: readonly string[] = [], alts: readonly string[] = []): Upload[] {
  if (files.length !== alts.length || alts.some((alt) => alt.trim() === '')) {
    throw new UsageError('Give each --image its own --alt, which describes it for those who cannot see it.')
  }
  return files.map((name, index) => ({ bytes: readChecked(session, name, stripMetadata), alt: alts[index] as string }))
}

export function readDocuments(session: Session, files: readonly string[] = []): DocumentUpload[] {
  return files.map((name) => ({ bytes: readChecked(session, name, identifyDocument), name: basename(name) }))
}

/** So that a refusal names the file. */
function readChecked(session: Session, name: string, check: (bytes: Uint8Array) => unknown): Uint8Array {
  const file = session.path(name)
  checkFile(file, limits.imageBytes)
  const bytes = readFileSync(file)
  try {
    check(bytes)
  } catch (error) {
    throw error instanceof ForaError ? badFile(file, undefined, error.message) : error
  }
  return bytes
}
