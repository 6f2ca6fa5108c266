import { hash } from 'node:crypto'
import { join } from 'node:path'
import * as z from 'zod'
import type { Did } from '../../protocol/did.ts'
import { hashSchema } from '../../protocol/objects/ids.ts'
import type { LastObjectStore } from '../social/participant.ts'
import { readStoredFile, writePrivateFile } from './files.ts'

const version = 1

const lastSchema = z.object({ id: hashSchema, sequence: z.int().nonnegative(), published: z.int() })

export function lastObjectIn(home: string, member: Did, community: Did): LastObjectStore {
  const file = join(home, 'trails', `${hash('sha256', `${member} ${community}`).slice(0, 32)}.json`)
  return {
    read: () => readStoredFile(file, version, lastSchema),
    write: (last) => writePrivateFile(file, JSON.stringify({ version, ...last })),
  }
}
