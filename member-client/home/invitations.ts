import { createHash } from 'node:crypto'
import { join } from 'node:path'
import type { Did } from '../../protocol/did.ts'
import { type HeldLink, heldInvitationsSchema } from '../invitations/held.ts'
import { readStoredFile, writePrivateFile } from './files.ts'

const fileOf = (home: string, community: Did): string =>
  join(home, 'invitations', `${createHash('sha256').update(community).digest('hex').slice(0, 32)}.json`)

export function readHeldLinks(home: string, community: Did): HeldLink[] {
  return readStoredFile(fileOf(home, community), 1, heldInvitationsSchema)?.links ?? []
}

export function writeHeldLinks(home: string, community: Did, links: readonly HeldLink[]): void {
  writePrivateFile(fileOf(home, community), `${JSON.stringify({ version: 1, links })}\n`)
}
