import { join } from 'node:path'
import * as z from 'zod'
import { lightBlockSchema } from '../../chain-client/proofs/light-block.ts'
import type { TrustStore } from '../../chain-client/proofs/light-client.ts'
import { readStoredFile, writePrivateFile } from './files.ts'

const version = 1

const storedSchema = z.object({ checkpoint: z.string(), trail: z.array(lightBlockSchema) })

/** Keeps each chain's verified headers in `dir/trust/`. Another checkpoint starts afresh: trust rests on it alone. */
export function trustStoreIn(dir: string): TrustStore {
  const fileOf = (chain: string): string => join(dir, 'trust', `${encodeURIComponent(chain)}.json`)
  return {
    load(chain, checkpoint) {
      const stored = readStoredFile(fileOf(chain), version, storedSchema)
      return stored?.checkpoint === checkpoint ? stored.trail : undefined
    },
    save(chain, checkpoint, trail) {
      writePrivateFile(fileOf(chain), JSON.stringify({ version, checkpoint, trail }))
    },
  }
}
