import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import type { Context } from 'hono'
import type { Child } from 'hono/jsx'
import { loadAssets } from './assets.ts'
import { AssetVersion } from './components/layout/shell.tsx'
import { takesGzip } from './encoding.ts'
import { CurrentPage, type PageContext } from './page-context.ts'

const compress = promisify(gzip)

/** Nothing inline and nothing from elsewhere. Scripts may only call the community's other hosts, to fail over. */
function policy(hosts: readonly string[]): string {
  const origins = hosts.filter((host) => /^https?:\/\/[a-z0-9.-]+(:\d+)?$/.test(host))
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' blob:",
    ["connect-src 'self'", ...origins].join(' '),
    "manifest-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join('; ')
}

export async function respond(c: Context, content: Child, page?: PageContext, status = 200): Promise<Response> {
  const { version } = await loadAssets()
  const html = await (
    <AssetVersion.Provider value={version}>
      <CurrentPage.Provider value={page}>{content}</CurrentPage.Provider>
    </AssetVersion.Provider>
  ).toString()
  const gzipped = takesGzip(c)
  return new Response(gzipped ? new Uint8Array(await compress(`${html}`)) : `${html}`, {
    status,
    headers: {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': policy(page?.community.view().settings.seedHosts ?? []),
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'same-origin',
      'cross-origin-opener-policy': 'same-origin',
      'cache-control': 'private, no-cache',
      vary: 'Accept-Encoding, Cookie',
      ...(gzipped && { 'content-encoding': 'gzip' }),
    },
  })
}
