import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import * as z from 'zod'
import { ForaError } from '../../protocol/errors.ts'

/** Writes a file that only its owner can read, whole or not at all. */
export function writePrivateFile(file: string, content: string | Uint8Array): void {
  const draft = `${file}.${process.pid}.tmp`
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
  try {
    // A draft that is there already would keep its own mode.
    rmSync(draft, { force: true })
    writeFileSync(draft, content, { mode: 0o600, flag: 'wx', flush: true })
    renameSync(draft, file)
  } finally {
    rmSync(draft, { force: true })
  }
}

/** Reads a JSON file that Fora stored with a `version`. No error quotes its content, which may be secret. */
export function readStoredFile<T>(file: string, version: number, schema: z.ZodType<T>): T | undefined {
  const damaged = (cause: string): ForaError => new ForaError('invalid', 'damaged_file', `${file} is damaged: ${cause}`)
  let data: { version?: unknown } | null
  try {
    data = JSON.parse(new TextDecoder().decode(readFileSync(file)))
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    throw error instanceof SyntaxError ? damaged('it is not JSON.') : error
  }
  if (typeof data?.version === 'number' && data.version > version) {
    throw new ForaError('unsupported', 'upgrade_needed', `${file} comes from a newer Fora. Upgrade Fora to read it.`)
  }
  const result = schema.safeParse(data)
  if (!result.success) throw damaged(z.prettifyError(result.error))
  return result.data
}
