import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { expect } from 'vitest'

export const markdownTable = (heading: string[], rows: string[][]) =>
  [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')

/** A page must have this text between `<!-- name -->` and `<!-- /name -->`. `vitest run -u` puts it there. */
export async function expectSection(page: string, name: string, text: string) {
  const file = fileURLToPath(new URL(`../../docs/${page}`, import.meta.url))
  const [before, _old, after] = readFileSync(file, 'utf8').split(new RegExp(`<!-- /?${name} -->`))
  expect(after, `the marks in ${page}`).toBeDefined()
  const current = `${before}<!-- ${name} -->\n${text}\n<!-- /${name} -->${after}`
  await expect(current, `docs/${page} is out of date; run this test with -u`).toMatchFileSnapshot(file)
}
