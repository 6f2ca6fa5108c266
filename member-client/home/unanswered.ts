import { hash } from 'node:crypto'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import type { Did } from '../../protocol/did.ts'
import { activitySchema } from '../../protocol/objects/activity-schema.ts'
import type { UnansweredStore } from '../social/participant.ts'
import { readStoredFile, writePrivateFile } from './files.ts'

const version = 1

const fileSchema = z.object({ objects: z.array(z.object({ intent: z.string(), activity: activitySchema })) })

export function unansweredIn(home: string, member: Did, community: Did): UnansweredStore {
  const file = join(home, 'unanswered-objects', `${hash('sha256', `${member} ${community}`).slice(0, 32)}.json`)
  return {
    read: () => readStoredFile(file, version, fileSchema)?.objects ?? [],
    write: (objects) =>
      objects.length === 0
        ? rmSync(file, { force: true })
        : writePrivateFile(file, JSON.stringify({ version, objects })),
  }
}
