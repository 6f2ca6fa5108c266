import { statfsSync } from 'node:fs'

const lowBytes = 200e6

export function freeBytes(dir: string): number {
  const { bavail, bsize } = statfsSync(dir)
  return bavail * bsize
}

export function diskWarning(dir: string): string | undefined {
  const free = freeBytes(dir)
  return free < lowBytes ? `Only ${Math.floor(free / 1e6)} MB are free on the host's disk.` : undefined
}
