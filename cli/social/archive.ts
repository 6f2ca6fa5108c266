import { existsSync } from 'node:fs'
import { writePrivateFile } from '../../member-client/home/files.ts'
import { exportArchive } from '../../member-client/social/exporting.ts'
import { type Imported, importArchive, type OnProgress } from '../../member-client/social/importing.ts'
import { count } from '../../protocol/community/describe-actions.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { type Archive, readArchive, writeArchive } from '../../protocol/objects/archive.ts'
import { badFile, readLines } from '../input/text-file.ts'
import type { Session } from '../session.ts'
import { describeImported } from './describe.ts'
import { openParticipant } from './open.ts'

export async function save(session: Session, name: string | undefined, { force }: { force?: boolean }): Promise<void> {
  const member = await openParticipant(session)
  const view = member.community.view()
  const handle = view.member(member.identity.did)?.handle ?? 'export'
  const file = session.path(name ?? `${handle}-${view.settings.profile.handle}-${view.did.slice(-6)}.jsonl`)
  // An earlier export may hold what hosts have lost since.
  if (!force && existsSync(file)) throw badFile(file, undefined, 'it exists already. Name another, or add --force.')
  const { archive, missing } = await exportArchive(member)
  writePrivateFile(file, Buffer.concat([...writeArchive(archive)].map((line) => Buffer.from(line))))
  if (missing.objects.length + missing.images.length > 0) {
    const what = `${count(missing.objects.length, 'object')} and ${count(missing.images.length, 'image')}`
    session.tell(`warning: No host gave ${what} of yours. Another host may have them: add it with --host.`)
  }
  session.print({ file, ...summaryOf(archive), missing }, `Saved ${describeArchive(archive)} to ${file}.`)
}

export async function load(session: Session, name: string, { dryRun }: { dryRun?: boolean }): Promise<void> {
  const archive = readArchive(readLines(session.path(name), limits.archiveBytes))
  if (dryRun) {
    const whose = `by ${archive.member}\nin ${archive.community}`
    return session.print(summaryOf(archive), `${describeArchive(archive)}, whole and unaltered,\n${whose}`)
  }
  const imported = await importArchive(await openParticipant(session), archive, showProgress(session))
  printImported(session, imported)
}

export function showProgress(session: Session): OnProgress {
  return (done, total) => done < total && session.tell(`${done} of ${total} objects…`)
}

/** Fails when nothing was taken. */
export function printImported(session: Session, imported: Imported): void {
  const [refusal] = imported.stored + imported.known === 0 ? imported.refused : []
  if (refusal !== undefined) throw new ForaError('refused', refusal.code, describeImported(imported))
  session.print(imported, describeImported(imported))
}

function summaryOf({ member, community, objects, images }: Archive): object {
  return { member, community, objects: objects.length, images: images.size }
}

function describeArchive({ objects, images }: Archive): string {
  return `${count(objects.length, 'signed object')} and ${count(images.size, 'image')}`
}
