import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { describe, expect, it } from 'vitest'
import { layout } from '../scripts/layout.ts'

const tracked = (folders: readonly string[]) =>
  execFileSync('git', ['ls-files', '--cached', '--others', '--exclude-standard', ...folders], { encoding: 'utf8' })
    .split('\n')
    .filter(existsSync)

const sources = tracked(layout).filter((file) => /\.tsx?$/.test(file) && !file.endsWith('.test.ts'))

const imports = sources.flatMap((file) =>
  [...readFileSync(file, 'utf8').matchAll(/(?:^(?:import|export|\})[^'\n]* from |^import |\bimport\()'([^']+)'/gm)].map(
    ([, name]) => ({
      file,
      name: name.startsWith('.') ? posix.join(posix.dirname(file), name) : name,
      local: name.startsWith('.'),
    }),
  ),
)
const rank = (file) => layout.indexOf(file.split('/')[0])
const packageOf = (name) => name.split('/', name.startsWith('@') ? 2 : 1).join('/')
const manifest = JSON.parse(readFileSync('package.json', 'utf8'))

it('imports only from folders earlier in the layout', () => {
  const local = imports.filter((entry) => entry.local)
  expect(local.length).toBeGreaterThan(sources.length)
  expect(
    local.filter(({ file, name }) => name !== 'package.json' && (rank(name) < 0 || rank(name) > rank(file))),
  ).toEqual([])
})

/** A way from a node back to itself, if the graph has one. */
function circleIn(edges: readonly (readonly [string, string])[]): string[] | undefined {
  const cleared = new Set<string>()
  const visit = (path: string[]): string[] | undefined => {
    const last = path.at(-1) as string
    if (path.indexOf(last) < path.length - 1) return path.slice(path.indexOf(last))
    if (cleared.has(last)) return undefined
    for (const [from, to] of edges) {
      const circle = from === last ? visit([...path, to]) : undefined
      if (circle) return circle
    }
    cleared.add(last)
  }
  return edges.map(([from]) => visit([from])).find(Boolean)
}

/** An import joins the two neighbours at which its paths part: relay/a/x.ts → relay/b/y.ts is relay/a → relay/b. */
function neighbours({ file, name }: { file: string; name: string }) {
  const [from, to] = [file.split('/'), name.split('/')]
  const depth = from.findIndex((part, index) => part !== to[index]) + 1
  return [from.slice(0, depth).join('/'), to.slice(0, depth).join('/')] as const
}

it('imports one way between the files and folders inside each folder, types included', () => {
  const edges = imports.filter(({ local }) => local).map(neighbours)
  expect(circleIn(edges)).toBeUndefined()
  expect(circleIn([...edges, ['relay/database', 'relay/posts']])).toContain('relay/database')
})

describe('the contracts', () => {
  const files = tracked(['contracts']).filter((file) => file.endsWith('.rs') && !file.endsWith('/tests.rs'))

  /** `a::{b, c::{d, e}}` is a::b, a::c::d and a::c::e. */
  function pathsIn(tree: string): string[] {
    const flat = tree.replace(/([\w:]+)::\{([^{}]*)\}/, (_, head, list) =>
      list.split(',').map((item: string) => `${head}::${item.trim()}`),
    )
    return flat === tree ? tree.split(',') : pathsIn(flat)
  }

  /** The file of the innermost module that a path names. There is none for a macro, which the crate's root exports. */
  function moduleOf(file: string, path: string): string | undefined {
    const [start, ...names] = path.split('::')
    const base = start === 'crate' ? file.replace(/\/src\/.*/, '/src') : posix.dirname(file.replace(/\/mod\.rs$/, ''))
    const candidates = names.map((_, index) => `${posix.join(base, ...names.slice(0, index + 1))}.rs`)
    return candidates.findLast((candidate) => files.includes(candidate))
  }

  const uses = files.flatMap((file) => {
    const code = readFileSync(file, 'utf8')
      .replace(/\/\/.*/g, '')
      .replace(/^#\[cfg\(test\)\]\nmod \w+ \{.*?^\}/gms, '')
    const trees = code.match(/\b(?:crate|super)::[\w:]*(?:\{[^;]*\})?/g) ?? []
    const names = trees.flatMap(pathsIn).flatMap((path) => moduleOf(file, path) ?? [])
    return names.filter((name) => name !== file).map((name) => ({ file, name }))
  })

  it('have no circle between their modules', () => {
    expect(uses).toContainEqual({
      file: 'contracts/community/src/contract.rs',
      name: 'contracts/community/src/founding.rs',
    })
    expect(circleIn(uses.map(neighbours))).toBeUndefined()
  })

  it('keep handlers out of their types and state', () => {
    const isType = (file: string) => /\/src\/(msg|state|change|clock|settings|share|tally|document)\.rs$/.test(file)
    expect(uses.filter(({ file, name }) => isType(file) && !isType(name))).toEqual([])
  })
})

it('names only files that exist where it describes the architecture', () => {
  const named = readFileSync('docs/architecture.md', 'utf8').match(/(?<=`)[\w-]+\/[\w./-]*(?=`)/g)
  expect(named.filter((path) => path !== 'fora/testing' && !existsSync(path))).toEqual([])
})

it('keeps Node out of the protocol, which also runs in browsers', () => {
  expect(imports.filter(({ file, name }) => file.startsWith('protocol/') && name.startsWith('node:'))).toEqual([])
})

it('depends at run time on exactly the packages that it imports', () => {
  // The browser's scripts are bundled when the package is built.
  const atRunTime = imports.filter(({ file }) => !/^web\/(browser\/|bundle\.ts)/.test(file))
  const used = new Set(
    atRunTime.filter(({ local, name }) => !local && !name.startsWith('node:')).map(({ name }) => packageOf(name)),
  )
  // Only `localnet --ibc` loads it, and says how to install it.
  const optional = ['@confio/relayer']
  expect([...used].filter((name) => !optional.includes(name)).sort()).toEqual(Object.keys(manifest.dependencies).sort())
})

it('pins every version', () => {
  const versions = Object.entries({ ...manifest.dependencies, ...manifest.devDependencies })
  expect(versions.filter(([, version]) => !/^\d+\.\d+\.\d+$/.test(version))).toEqual([])
})
