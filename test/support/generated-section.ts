import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { expect } from 'vitest'

export const markdownTable = (heading: string[], rows: string[][]) =>
  [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')

/** A page must have each text between `<!-- name -->` and `<!-- /name -->`. `vitest run <test> -u` puts them there. */
export async function expectSections(page: string, sections: Record<string, string>) {
  const file = fileURLToPath(new URL(`../../docs/${page}`, import.meta.url))
  let current = readFileSync(file, 'utf8')
  for (const [name, text] of Object.entries(sections)) {
    const parts = current.split(new RegExp(`<!-- /?${name} -->`))
    expect(parts, `the marks of ${name} in ${page}`).toHaveLength(3)
    current = `${parts[0]}<!-- ${name} -->\n${text}\n<!-- /${name} -->${parts[2]}`
  }
  await expect(current, `docs/${page} is out of date; run this test with -u`).toMatchFileSnapshot(file)
}
