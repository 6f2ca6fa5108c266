import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { readdir, readFile } from 'node:fs/promises'
import { extname } from 'node:path'
import { gzipSync } from 'node:zlib'
import type { Handler } from 'hono'
import { bundle } from './bundle.ts'
import { takesGzip } from './encoding.ts'

export interface Assets {
  /** Changes with any file, so that browsers may keep each for good. */
  readonly version: string
  readonly files: ReadonlyMap<string, { readonly plain: Uint8Array; readonly gzipped: Uint8Array }>
}

const types: Readonly<Record<string, string>> = {
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
}

let loaded: Promise<Assets> | undefined

/** The build puts them beside this file. Run from source, they are bundled on first use. */
export function loadAssets(): Promise<Assets> {
  loaded ??= read().then((files) => {
    const hash = createHash('sha256')
    for (const bytes of files.values()) hash.update(bytes)
    return {
      version: hash.digest('hex').slice(0, 12),
      files: new Map([...files].map(([name, plain]) => [name, { plain, gzipped: gzipSync(plain, { level: 9 }) }])),
    }
  })
  return loaded
}

async function read(): Promise<Map<string, Uint8Array>> {
  const built = new URL('assets/', import.meta.url)
  if (!existsSync(built)) return bundle()
  const names = await readdir(built)
  return new Map(await Promise.all(names.map(async (name) => [name, await readFile(new URL(name, built))] as const)))
}

export const serveAsset: Handler = async (c) => {
  const name = c.req.param('name') ?? ''
  const file = (await loadAssets()).files.get(name)
  if (file === undefined) return c.notFound()
  const gzip = takesGzip(c)
  const isVersioned = c.req.query('v') !== undefined || name.startsWith('part-')
  return new Response((gzip ? file.gzipped : file.plain) as BodyInit, {
    headers: {
      'content-type': types[extname(name)] ?? 'application/octet-stream',
      'cache-control': isVersioned ? 'public, max-age=31536000, immutable' : 'no-cache',
      'x-content-type-options': 'nosniff',
      vary: 'Accept-Encoding',
      ...(gzip && { 'content-encoding': 'gzip' }),
    },
  })
}
