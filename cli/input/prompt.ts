import { createInterface } from 'node:readline/promises'
import { Writable } from 'node:stream'
import { ForaError } from '../../protocol/errors.ts'
import { type Session, UsageError } from '../session.ts'
import type { Io } from '../terminal.ts'

/** Asks one question at the terminal. With `secret`, what is typed is not shown. */
export async function ask(io: Io, question: string, { secret = false } = {}): Promise<string> {
  if (!io.stdin.isTTY) throw new UsageError(`Cannot ask "${question.trim()}" without a terminal.`)
  const silence = new Writable({ write: (_chunk, _encoding, done) => done() })
  const lines = createInterface({ input: io.stdin, output: secret ? silence : io.stderr, terminal: true })
  const closed = new AbortController()
  lines.once('close', () => closed.abort())
  if (secret) io.stderr.write(question)
  try {
    return await lines.question(question, { signal: closed.signal })
  } catch {
    throw new UsageError('Stopped before the question was answered.')
  } finally {
    lines.close()
    if (secret) io.stderr.write('\n')
  }
}

export async function confirm(io: Io, question: string): Promise<boolean> {
  return /^y(es)?$/i.test((await ask(io, `${question} [y/N] `)).trim())
}

/** Gives a person at a terminal the chance to stop before something that cannot be undone. Scripts go straight on. */
export async function agreed(
  { io, flags }: Session,
  { yes }: { readonly yes?: boolean },
  question: string,
): Promise<void> {
  if (yes || flags.json || !io.stdin.isTTY || (await confirm(io, question))) return
  throw new ForaError('refused', 'cancelled', 'Nothing was sent.')
}
