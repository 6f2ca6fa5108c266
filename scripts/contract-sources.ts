import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

/** The workspace's crates that are contracts. */
export function contractNames(): string[] {
  return readdirSync('contracts', { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !['common', 'target'].includes(entry.name))
    .map((entry) => entry.name)
    .sort()
}

/** A digest of every file that the `.wasm` files are built from, which tells when they are out of date. */
export function sourceDigest(): string {
  const inCrates = ['common', ...contractNames()].flatMap((crate) => [
    `${crate}/Cargo.toml`,
    ...readdirSync(join('contracts', crate, 'src'), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.rs'))
      .map((file) => `${crate}/src/${file.replaceAll('\\', '/')}`),
  ])
  const digest = createHash('sha256')
  for (const file of ['Cargo.toml', 'Cargo.lock', ...inCrates].sort()) {
    digest.update(`${file}\0${readFileSync(join('contracts', file), 'utf8').replaceAll('\r\n', '\n')}\0`)
  }
  return digest.digest('hex')
}
