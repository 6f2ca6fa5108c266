import { limits } from '../../protocol/limits.ts'
import { formatInstant, instantOf } from '../../protocol/time.ts'
import { listTakedowns, takeDown, undoTakedown } from '../../relay/operations/takedown.ts'
import { type Session, UsageError } from '../session.ts'
import { indent, table } from '../terminal.ts'
import { readHostSettings } from './config.ts'

interface Flags {
  readonly dir?: string
  readonly config?: string
  readonly reason?: string
  readonly undo?: boolean
}

export async function takedown(session: Session, name: string | undefined, flags: Flags): Promise<void> {
  const { reason, undo, ...place } = flags
  const { dir } = readHostSettings(session, place)
  if (name === undefined) {
    if (reason !== undefined || undo) throw new UsageError('Name the post or file.')
    return list(session, dir)
  }
  if (undo) {
    const target = await undoTakedown(dir, name)
    return session.print({ target }, 'Undone. It comes back if another host still has it.')
  }
  if (!reason?.trim() || reason.length > limits.noteLength.value) {
    throw new UsageError(
      `Give a --reason of at most ${limits.noteLength.value} characters. The host shows it in the post's place.`,
    )
  }
  const result = await takeDown(dir, name, reason.trim())
  const done = result.erased
    ? 'Erased from this host, which now refuses it. Other hosts and your earlier backups still have it.'
    : 'Recorded. The host is not running, and erases it when it starts, before it serves anything.'
  session.print(result, done)
}

async function list(session: Session, dir: string): Promise<void> {
  const { takedowns, reports } = await listTakedowns(dir)
  const section = (title: string, rows: readonly (readonly [string, number, string])[]): string => {
    const cells = rows.map(([id, time, reason]) => [id, formatInstant(instantOf(time)), reason])
    return `${title}:\n${indent(rows.length === 0 ? 'nothing' : table(cells))}`
  }
  session.print({ takedowns, reports }, () =>
    [
      section(
        'Reported by visitors and guests',
        reports.map(({ post, time, reason }) => [post, time, reason]),
      ),
      section(
        'Taken down',
        takedowns.map(({ target, time, reason }) => [target, time, reason]),
      ),
    ].join('\n\n'),
  )
}
