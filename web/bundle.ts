import { basename } from 'node:path'
import { fileURLToPath } from 'node:url'

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

/** The stylesheet and the browser's scripts, by file name. What only members need is split off and loaded on demand. */
export async function bundle(): Promise<Map<string, Uint8Array>> {
  const { build } = await import('esbuild')
  const { outputFiles } = await build({
    entryPoints: {
      page: source('browser/page.ts'),
      style: source('style/style.css'),
      icon: source('style/icon.svg'),
      'app-icon': source('style/app-icon.png'),
      'service-worker': source('browser/service-worker.ts'),
    },
    loader: { '.svg': 'copy', '.png': 'copy' },
    chunkNames: 'part-[hash]',
    outdir: 'assets',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: ['chrome120', 'firefox120', 'safari17'],
    write: false,
  })
  return new Map(outputFiles.map(({ path, contents }) => [basename(path), contents]))
}
