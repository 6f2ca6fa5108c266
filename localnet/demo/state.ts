import { join } from 'node:path'
import { z } from 'zod'
import { readStoredFile, writePrivateFile } from '../../member-client/home/files.ts'

const version = 1

const stateSchema = z.object({
  chain: z.enum(['embedded', 'wasmd']),
  community: z.string(),
  /** The hosts'. They are part of every id that the hosts have published. */
  ports: z.array(z.int()),
})

/** What a demo's directory needs to come back as it was. It is written once the community is whole. */
export type DemoState = z.output<typeof stateSchema>

export function readState(dir: string): DemoState | undefined {
  return readStoredFile(join(dir, 'demo.json'), version, stateSchema)
}

export function writeState(dir: string, state: DemoState): void {
  writePrivateFile(join(dir, 'demo.json'), `${JSON.stringify({ version, ...state }, null, 2)}\n`)
}
