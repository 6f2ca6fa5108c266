import { PassThrough, Readable } from 'node:stream'
import { runFora } from '../../cli/program.ts'
import type { Json } from './loopback.ts'

export interface RunningCommand {
  /** What it has printed so far. */
  readonly output: { stdout: string; stderr: string }
  readonly done: Promise<{ status: number; stdout: string; stderr: string; readonly json: Json }>
  /** Presses Ctrl-C. */
  interrupt(): RunningCommand['done']
}

/** Starts `fora` in this process, with a directory as its home and working directory. */
export function startCommand(home: string, ...args: string[]): RunningCommand {
  const output = { stdout: '', stderr: '' }
  const collect = (name: keyof typeof output): PassThrough =>
    new PassThrough().on('data', (text) => (output[name] += text))
  let stop = (): void => {}
  const interrupted = new Promise<void>((resolve) => (stop = resolve))
  const streams = { stdin: Readable.from([]), stdout: collect('stdout'), stderr: collect('stderr') }
  const io = { ...streams, env: { FORA_HOME: home }, cwd: home, interrupted: () => interrupted }
  const done = runFora(args, io).then((status) => ({
    status,
    ...output,
    get json() {
      return JSON.parse(output.stdout)
    },
  }))
  return {
    output,
    done,
    interrupt() {
      stop()
      return done
    },
  }
}
