import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { HostConfigInput } from '../relay/config.ts'
import { ForaProcess } from '../test/support/run-fora.ts'

export interface ShippedHost {
  readonly process: ForaProcess
  readonly url: string
  /** Resolves once it has read its communities' logs to the end. */
  caughtUp(): Promise<void>
  peakMegabytes(): number
  /** The processor time of all its threads so far. */
  cpuMs(): number
}

/** `fora host` as it is built, in a process of its own. Resolves once it listens. */
export async function spawnShippedHost(config: HostConfigInput): Promise<ShippedHost> {
  const dir = config.dir as string
  mkdirSync(dir, { recursive: true })
  writeFileSync(join(dir, 'host.json'), JSON.stringify(config))
  const args = ['host', '--config', join(dir, 'host.json'), '--json']
  const host = new ForaProcess(args, { env: { FORA_HOME: dir } }, [process.execPath, 'dist/cli/main.js'])
  process.setMaxListeners(0).on('exit', () => host.child.kill())
  const { url } = await host.ready()
  return {
    process: host,
    url,
    async caughtUp() {
      while ((await (await fetch(`${url}/healthz`)).json()).status === 'starting') await sleep(50)
    },
    cpuMs() {
      const tasks = `/proc/${host.child.pid}/task`
      const nanoseconds = readdirSync(tasks).map((id) =>
        Number.parseInt(readFileSync(`${tasks}/${id}/schedstat`, 'utf8'), 10),
      )
      return nanoseconds.reduce((sum, each) => sum + each) / 1e6
    },
    peakMegabytes() {
      const status = readFileSync(`/proc/${host.child.pid}/status`, 'utf8')
      return (Number(/VmHWM:\s*(\d+)/.exec(status)?.[1]) * 1024) / 1e6
    },
  }
}
