import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'

/** Writes files into a folder that is deleted after the test file, and returns their paths. */
export function scratchFiles(): (name: string, content: string | Uint8Array) => string {
  const dir = mkdtempSync(join(tmpdir(), 'fora-files-'))
  afterAll(() => rmSync(dir, { recursive: true, force: true }))
  return (name, content) => {
    writeFileSync(join(dir, name), content)
    return join(dir, name)
  }
}
