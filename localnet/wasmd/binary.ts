import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { accessSync, constants, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { createInterface } from 'node:readline'
import { ForaError } from '../../protocol/errors.ts'
import { cacheDir } from '../cache.ts'

/** The one that local chains run, and the oldest that is tested: Cosmos SDK 0.50 with CosmWasm 2.1. */
export const wasmdVersions = { current: 'v0.61.14', older: 'v0.53.3' } as const

export type WasmdRelease = keyof typeof wasmdVersions

const command = 'github.com/CosmWasm/wasmd/cmd/wasmd'

// Go ignores the `replace` lines of a dependency, so `go install` cannot build wasmd: a module of our own repeats them.
const goMod = `module fora-wasmd

go 1.24

replace (
	github.com/99designs/keyring => github.com/cosmos/keyring v1.2.0
	github.com/dgrijalva/jwt-go => github.com/golang-jwt/jwt/v4 v4.4.2
	github.com/gin-gonic/gin => github.com/gin-gonic/gin v1.8.1
	github.com/syndtr/goleveldb => github.com/syndtr/goleveldb v1.0.1-0.20210819022825-2ae1ddf74ef7
)
`

/** The sonic that wasmd asks for does not compile with Go 1.26. */
const raised: Record<WasmdRelease, string[]> = { current: ['github.com/bytedance/sonic@v1.15.0'], older: [] }

/** Nobody debugs this binary, and its debugging data takes long to make. */
const buildFlags: string[] = ['-v', '-gcflags=all=-dwarf=false', '-ldflags=-s -w']

export type Progress = (message: string) => void

/** The wasmd on PATH, or else the pinned one, which is built on first use and kept in the cache. */
export async function findWasmd(progress: Progress, release: WasmdRelease = 'current'): Promise<string> {
  const cached = join(cacheDir(), `wasmd-${wasmdVersions[release]}`)
  const found = (release === 'current' ? onPath('wasmd') : undefined) ?? (isExecutable(cached) ? cached : undefined)
  if (found === undefined) await build(cached, release, progress)
  return found ?? cached
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK)
    return true
  } catch {
    return false
  }
}

function onPath(name: string): string | undefined {
  const dirs = (process.env.PATH ?? '').split(delimiter).filter((dir) => dir !== '')
  return dirs.map((dir) => join(dir, name)).find(isExecutable)
}

async function build(target: string, release: WasmdRelease, progress: Progress): Promise<void> {
  const version = wasmdVersions[release]
  if (onPath('go') === undefined) {
    const advice =
      'Install Go 1.24 or later and a C compiler, or put a wasmd on PATH. The embedded chain needs neither.'
    throw new ForaError('unavailable', 'no_wasmd', `There is no wasmd on PATH, and no Go to build it with. ${advice}`)
  }
  progress(`Building wasmd ${version} into ${target}. This happens once, and takes 5 to 10 minutes.`)
  mkdirSync(cacheDir(), { recursive: true })
  const dir = mkdtempSync(`${target}-build-`)
  try {
    writeFileSync(join(dir, 'go.mod'), goMod)
    await go(dir, ['get', `${command}@${version}`, ...raised[release]], (count) =>
      progress(`  fetching modules: ${count} so far`),
    )
    await go(dir, ['build', ...buildFlags, '-o', 'wasmd', command], (count) =>
      progress(`  compiling: ${count} packages so far`),
    )
    // The rename is atomic, so a build that was interrupted or ran twice at once leaves no half-written binary.
    renameSync(join(dir, 'wasmd'), target)
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}

/** Go writes a line for each module or package, which makes a count to report every few seconds. */
async function go(dir: string, args: readonly string[], report: (count: number) => void): Promise<void> {
  // The compiler is quicker when it collects its garbage less often.
  const env = { GOGC: '300', ...process.env, CGO_ENABLED: '1', GOWORK: 'off' }
  const child = spawn('go', args, { cwd: dir, env, stdio: ['ignore', 'ignore', 'pipe'] })
  const lines: string[] = []
  createInterface(child.stderr).on('line', (line) => lines.push(line))
  const ticker = setInterval(() => report(lines.length), 10_000)
  const [status] = await once(child, 'close').finally(() => clearInterval(ticker))
  if (status !== 0) {
    throw new ForaError('unavailable', 'no_wasmd', `\`go ${args[0]}\` failed:\n${lines.slice(-15).join('\n')}`)
  }
}
