// What a page downloads for the library: one minified file, gzipped.
import { gzipSync } from 'node:zlib'
import { bundleForBrowser } from '../test/library/bundle.ts'
import { report, reportAlone } from './harness.ts'

const kilobytes = async (names: string): Promise<number> => gzipSync(await bundleForBrowser(names)).length / 1000

for (const name of ['getResolver', 'openCommunity']) {
  const budget = { baseline: { name: 'budget', value: 150 }, target: { atMost: 1 } }
  report({ name: `\`${name}\`, with proofs`, unit: 'kB', fora: await kilobytes(`{ ${name} }`), ...budget })
}
reportAlone('Every export', await kilobytes('*'), 'kB')
