import * as backups from '../../relay/database/backup.ts'
import type { Session } from '../session.ts'
import { type HostFlags, readHostSettings } from './config.ts'

export function backup(session: Session, name: string, flags: HostFlags): void {
  const file = session.path(name)
  backups.backUp(readHostSettings(session, flags).dir, file)
  session.print({ file }, `Backed up to ${file}. It holds the host's private keys: keep it to yourself.`)
}

export function restore(session: Session, name: string, flags: HostFlags): void {
  const { dir } = readHostSettings(session, flags)
  backups.restore(session.path(name), dir)
  session.print({ dir }, `Restored into ${dir}. Start the host there, at its old address; it catches up by itself.`)
}
