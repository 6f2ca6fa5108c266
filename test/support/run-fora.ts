// The command, in this process or in one of its own.
import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { PassThrough, Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'
import { runFora } from '../../cli/program.ts'

export interface RunOptions {
  env?: Record<string, string | undefined>
  cwd?: string
  stdin?: string
}

export interface Ran {
  status: number | null
  stdout: string
  stderr: string
}

export async function run(
  args: string[],
  { env = {}, cwd = process.cwd(), stdin = '' }: RunOptions = {},
): Promise<Ran> {
  const [stdout, stderr] = [new PassThrough(), new PassThrough()]
  const printed = Promise.all([text(stdout), text(stderr)])
  const interrupted = () => new Promise<void>(() => {})
  const status = await runFora(args, { stdin: Readable.from([stdin]), stdout, stderr, env, cwd, interrupted })
  for (const stream of [stdout, stderr]) stream.end()
  const [out, err] = await printed
  return { status, stdout: out, stderr: err }
}

const root = fileURLToPath(new URL('../..', import.meta.url))

/** How to start the command from source, in any directory. */
export const foraCommand = [
  process.execPath,
  '--import',
  `${root}node_modules/tsx/dist/loader.mjs`,
  `${root}cli/main.ts`,
]

export class ForaProcess {
  readonly child: ChildProcess
  readonly exited: Promise<number | null>
  stdout = ''
  stderr = ''

  constructor(args: string[], { env, cwd, stdin = '' }: RunOptions = {}, [program, ...start] = foraCommand) {
    const environment = { ...process.env, TSX_TSCONFIG_PATH: `${root}tsconfig.json`, ...env }
    this.child = spawn(program as string, [...start, ...args], { env: environment, cwd })
    this.child.stdin?.end(stdin)
    for (const name of ['stdout', 'stderr'] as const) {
      this.child[name]?.setEncoding('utf8').on('data', (chunk) => {
        this[name] += chunk
      })
    }
    this.exited = once(this.child, 'close').then(([status]) => status)
  }

  /** The line of JSON that a long-running command prints once it is ready. Call it at once. */
  async ready() {
    const line = once(createInterface({ input: this.child.stdout as Readable }), 'line')
    const early = this.exited.then((status) => Promise.reject(new Error(`fora ended with ${status}: ${this.stderr}`)))
    early.catch(() => {})
    const facts = JSON.parse((await Promise.race([line, early]))[0])
    if (facts.error) throw new Error(facts.error.message)
    return facts
  }

  async result(): Promise<Ran> {
    return { status: await this.exited, stdout: this.stdout, stderr: this.stderr }
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.child.kill(signal)
    return this.exited
  }
}
