import { type ChildProcess, spawn } from 'node:child_process'
import { closeSync, openSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Writable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Checkpoint, formatCheckpoint } from '../../chain-client/config/checkpoint.ts'
import { ForaError } from '../../protocol/errors.ts'
import { operatorAddress } from './genesis.ts'
import { consensusKey } from './homes.ts'

// The shell becomes wasmd and leaves a watcher on a pipe from us. However we die, the pipe closes and wasmd is ended.
const tiedToParent = '(read -r released <&3 || kill $$) & exec "$@" 3<&-'

const startTimeoutMs = 120_000
const stopTimeoutMs = 10_000

interface SyncInfo {
  readonly latest_block_height: string
  readonly latest_block_hash: string
  readonly latest_block_time: string
}

/** One wasmd process. */
export class Validator {
  readonly url: string
  /** Where to delegate in order to change its voting power. */
  readonly operator: string
  readonly #wasmd: string
  readonly #home: string
  #child: ChildProcess | undefined
  #exited: Promise<void> = Promise.resolve()

  constructor(wasmd: string, home: string, port: number) {
    this.url = `http://127.0.0.1:${port}`
    this.operator = operatorAddress(consensusKey(home))
    this.#wasmd = wasmd
    this.#home = home
  }

  /** Resolves once the node has a block made since this call, with that block as a checkpoint. */
  async start(): Promise<string> {
    const since = Date.now()
    this.#child ??= this.#spawn()
    while (this.#child !== undefined && Date.now() < since + startTimeoutMs) {
      const block = await this.#blockSince(since)
      if (block !== undefined) return formatCheckpoint(block)
      await sleep(50)
    }
    const output = readFileSync(this.#logFile, 'utf8')
    const cause = output.match(/^.*(panic|ERR|Error:).*$/gm)?.at(-1) ?? 'it made no block'
    throw new ForaError('unavailable', 'wasmd_failed', `wasmd did not start: ${cause}\nSee ${this.#logFile}.`)
  }

  async stop(signal: 'SIGTERM' | 'SIGKILL' = 'SIGTERM'): Promise<void> {
    this.#child?.kill(signal)
    const impatient = setTimeout(() => this.#child?.kill('SIGKILL'), stopTimeoutMs)
    await this.#exited
    clearTimeout(impatient)
  }

  get #logFile(): string {
    return join(this.#home, 'wasmd.log')
  }

  #spawn(): ChildProcess {
    const log = openSync(this.#logFile, 'w')
    const command = [this.#wasmd, 'start', '--home', this.#home, '--log_level', 'error', '--log_no_color']
    // Its own process group keeps Ctrl-C from reaching it before those who use it have stopped.
    const child = spawn('sh', ['-c', tiedToParent, 'sh', ...command], {
      stdio: ['ignore', log, log, 'pipe'],
      detached: true,
    })
    closeSync(log)
    const watcher = (child.stdio[3] as Writable).on('error', () => {})
    this.#exited = new Promise((resolve) => {
      const finish = (): void => {
        watcher.end('\n')
        this.#child = undefined
        resolve()
      }
      child.once('exit', finish).once('error', finish)
    })
    return child
  }

  async #blockSince(since: number): Promise<Checkpoint | undefined> {
    try {
      const response = await fetch(`${this.url}/status`, { signal: AbortSignal.timeout(5000) })
      const { result } = (await response.json()) as { result: { sync_info: SyncInfo } }
      const { latest_block_height: height, latest_block_hash: hash, latest_block_time: time } = result.sync_info
      // No state can be proved at the first height, and a proof lags its header by one.
      return Number(height) > 2 && Date.parse(time) >= since ? { height: Number(height), hash } : undefined
    } catch {
      return undefined
    }
  }
}
