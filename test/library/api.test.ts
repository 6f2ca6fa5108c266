// public-api.txt is the package's promise. After adding to it, `npx vitest run test/library/api -u` rewrites it; a line
// that goes or changes breaks somebody's program.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'

const out = mkdtempSync(join(tmpdir(), 'fora-types-'))
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'))
beforeAll(() => {
  const flags = ['-p', 'tsconfig.build.json', '--emitDeclarationOnly', '--noCheck', '--outDir', join(out, 'dist')]
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags])
})
afterAll(() => rmSync(out, { recursive: true }))

/** The compiler starts each statement of a declaration file in the first column. */
function readModule(file: string) {
  const text = readFileSync(file, 'utf8').replace(/^ *\/\*\*.*?\*\/\n/gms, '')
  const declared = new Map<string, string>()
  const borrowed = new Map<string, string>()
  const exported: string[] = []
  for (const statement of text.split(/\n(?=[a-z])/)) {
    const [, names, from] = /^(?:import|export) (?:type )?\{(.*)\} from ['"](\..*)\.[jt]s['"]/.exec(statement) ?? []
    const [, name] = /^(?:export )?(?:declare )?(?:interface|type|class|function|const) (\w+)/.exec(statement) ?? []
    const listed = names?.match(/\b(?!type\b)\w+/g) ?? []
    for (const one of listed) borrowed.set(one, join(dirname(file), `${from}.d.ts`))
    if (name !== undefined) declared.set(name, statement.replace(/^(export )?(declare )?/, '').trim())
    if (statement.startsWith('export')) exported.push(...(name === undefined ? listed : [name]))
  }
  return { declared, borrowed, exported }
}

/** Adds a name's declaration, and those of all the types that it mentions. */
function collect(file: string, name: string, found: Set<string>) {
  const { declared, borrowed } = readModule(file)
  const declaration = declared.get(name)
  if (declaration === undefined) return collect(borrowed.get(name), name, found)
  if (found.has(declaration)) return
  found.add(declaration)
  for (const word of new Set(declaration.match(/\b[A-Z]\w*|(?<=typeof )\w+/g))) {
    if (declared.has(word) || borrowed.has(word)) collect(file, word, found)
  }
}

it('exports what public-api.txt lists, with those types', async () => {
  const found = new Set<string>()
  const lists = Object.entries(exports).map(([path, { types }]) => {
    const names = readModule(join(out, types)).exported.sort()
    for (const name of names) collect(join(out, types), name, found)
    return [`// ${join('fora', path)}`, ...names].join('\n')
  })
  await expect(`${[...lists, ...[...found].sort()].join('\n\n')}\n`).toMatchFileSnapshot('public-api.txt')
})

it('has the same exports in Node as elsewhere, and names each in the manual', async () => {
  const portable = Object.keys(await import('../../library/index.ts')).sort()
  expect(Object.keys(await import('../../library/node.ts')).sort()).toEqual(portable)
  const manual = readFileSync('docs/library.md', 'utf8')
  const values = [...portable, ...Object.keys(await import('../../localnet/testing.ts'))]
  expect(values.filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([])
})
