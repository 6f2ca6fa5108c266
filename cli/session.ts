import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import type { Command } from 'commander'
import { type Io, printable } from './terminal.ts'

/** The flags that every command takes. */
export interface GlobalFlags {
  readonly as?: string
  readonly for?: string
  readonly community?: string
  readonly host?: string[]
  readonly rpc?: string[]
  readonly chainFile?: string
  readonly checkpoint?: string
  readonly account?: string
  readonly json?: boolean
}

/** Adds commands to the program. Load heavy modules inside the action, with `import()`, to keep start-up quick. */
export type Commands = (program: Command, session: Session) => void

/** A wrong call, as opposed to a refusal: exit status 2. */
export class UsageError extends Error {
  override readonly name: string = 'UsageError'
}

/** One run of a command: its flags, its output and what it has to close. */
export class Session {
  readonly io: Io
  readonly #program: Command
  readonly #cleanups: (() => unknown)[] = []

  constructor(io: Io, program: Command) {
    this.io = io
    this.#program = program
  }

  get flags(): GlobalFlags {
    return this.#program.opts()
  }

  get home(): string {
    return this.path(this.io.env.FORA_HOME || join(homedir(), '.fora'))
  }

  path(file: string): string {
    return resolve(this.io.cwd, file)
  }

  /** The command's result: one line of JSON with `--json`, else text for people. */
  print(result: unknown, text: string | (() => string)): void {
    const output = this.flags.json ? JSON.stringify(result) : typeof text === 'string' ? text : text()
    this.io.stdout.write(`${printable(output)}\n`)
  }

  /** Progress and warnings. They go to standard error, which keeps the result clean for programs. */
  tell(text: string): void {
    this.io.stderr.write(`${printable(text)}\n`)
  }

  /** Runs when the command ends, however it ends. */
  defer(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup)
  }

  async close(): Promise<void> {
    for (const cleanup of this.#cleanups.splice(0).reverse()) await cleanup()
  }
}
