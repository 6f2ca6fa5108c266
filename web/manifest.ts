import type { Context } from 'hono'
import { excerpt } from '../protocol/excerpt.ts'
import type { PageContext } from './page-context.ts'

/** Makes a community an app that can be installed, which on an iPhone is the only way to get push. */
export function serveManifest(c: Context, { view, to }: PageContext): Response {
  const { name, summary } = view.settings.profile
  const icon = { src: '/assets/app-icon.png', sizes: '512x512', type: 'image/png' }
  const manifest = {
    ...{ id: to(), start_url: to(), scope: to(), display: 'standalone', theme_color: '#17695a' },
    ...{ name, short_name: excerpt(name, 24), description: summary },
    icons: ['any', 'maskable'].map((purpose) => ({ ...icon, purpose })),
  }
  return c.json(manifest, 200, { 'content-type': 'application/manifest+json', 'cache-control': 'no-cache' })
}
