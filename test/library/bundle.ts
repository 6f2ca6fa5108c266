import { build } from 'esbuild'

/** As a page's author would: one minified file, with no shims. A module of Node's fails the build. */
export async function bundleForBrowser(names: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: `export ${names} from './library/index.ts'`, resolveDir: process.cwd() },
    platform: 'browser',
    format: 'esm',
    bundle: true,
    minify: true,
    write: false,
  })
  return outputFiles.map(({ text }) => text).join('')
}
