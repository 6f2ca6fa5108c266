import { execFileSync, spawnSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** A folder on a tmpfs of its own. Where mounting is not allowed, a limit on the size of files stands in. */
export function smallDisk(dir: string, mayMount: boolean) {
  mkdirSync(dir, { recursive: true })
  const isMounted = mayMount && spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=64m', 'tmpfs', dir]).status === 0
  const filler = join(dir, 'filler')
  const limit = (pid: number, bytes: string) => execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${bytes}:`])
  return {
    isMounted,
    fill(pid: number) {
      if (!isMounted) return void limit(pid, '0')
      try {
        writeFileSync(filler, Buffer.alloc(64 << 20))
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error
      }
    },
    free: (pid: number) => (isMounted ? rmSync(filler) : limit(pid, 'unlimited')),
    remove: () => isMounted && execFileSync('umount', ['--lazy', dir]),
  }
}
