// Fora as a user gets it: installed into an empty folder outside the checkout.
import { execFile } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { cacheDir } from '../localnet/cache.ts'
import { ForaProcess } from './support/run-fora.ts'

const checkout = process.cwd()
const root = mkdtempSync(join(tmpdir(), 'fora-install-'))
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'))
afterAll(() => rmSync(root, { recursive: true, force: true }))

// What `npm run` sets would lead the user's npm back to this checkout.
const plainEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_prefix|prefix))/.test(name)),
)
const sh = async (cwd: string, env: object, program: string, ...args: string[]) =>
  (await promisify(execFile)(program, args, { cwd, env: { ...plainEnv, ...env }, maxBuffer: 2 ** 26 })).stdout

/** The variables under which `node` is that version. SQLite is compiled unoptimised, which is four times as quick. */
async function nodeEnv(version: string) {
  const name = `node-${process.platform}-${process.arch}`
  const dir = join(cacheDir(), `node-${version}`)
  const home = join(dir, 'node_modules', name)
  mkdirSync(dir, { recursive: true })
  if (!existsSync(join(home, 'bin/node'))) await sh(dir, {}, 'npm', 'install', '--prefix', dir, `${name}@${version}`)
  const env = {
    PATH: join(home, 'bin') + delimiter + process.env.PATH,
    npm_config_nodedir: home,
    CFLAGS: '-O0',
    CXXFLAGS: '-O0',
  }
  expect(await sh(dir, env, 'node', '--version')).toBe(`v${version}\n`)
  return env
}

let tarball: string
beforeAll(async () => {
  await sh(checkout, {}, 'npm', 'pack', '--pack-destination', root)
  tarball = join(root, readdirSync(root)[0])
})

const program = `import { Resolver } from 'did-resolver'
import { actAs, type Decision, getResolver, openCommunity } from 'fora'
import { startTestCommunity } from 'fora/testing'

export async function unused(): Promise<Decision | void> {
  const { did, rpc, members } = await startTestCommunity({ members: { ada: {} } })
  const community = await openCommunity(did, { rpc })
  // @ts-expect-error: a ballot has a type
  await actAs(community, members.ada.identity).vote(1, true)
  return (await community.decisions().next()).value
}

export async function nameOf(rpc: string, did: string): Promise<string | undefined> {
  // @ts-expect-error: the options have a type
  const wrong = () => getResolver({ rpc: 26657 })
  const { didDocument } = await new Resolver(getResolver({ rpc })).resolve(did)
  return didDocument?.id
}
`

it.each([
  ['the tarball', '20.19.0'],
  ['the tarball', '24.23.0'],
  ['a git URL', '22.24.0'],
])(
  'installs from %s on Node %s, runs the demo, a typed program and the examples',
  { timeout: 1_500_000 },
  async (source, version) => {
    const env = await nodeEnv(version)
    const cwd = join(root, version)
    mkdirSync(cwd)
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }')
    const from = source === 'the tarball' ? tarball : `git+${pathToFileURL(checkout)}`
    await sh(cwd, env, 'npm', 'install', '--prefer-offline', from, `did-resolver@${dependencies['did-resolver']}`)

    const demo = new ForaProcess(['demo', '--port', '0', '--json'], { cwd, env }, [join(cwd, 'node_modules/.bin/fora')])
    onTestFinished(() => demo.stop('SIGKILL'))
    const { rpc, community, group, home } = await demo.ready()
    const page = await (await fetch(group, { headers: { accept: 'text/html' } })).text()
    const assets = [...page.matchAll(/(?:src|href)="(\/[^"]+\.(?:js|css)[^"]*)"/g)].map(
      ([, path]) => new URL(path, group),
    )
    expect(assets.length).toBeGreaterThan(1)
    for (const asset of assets) expect((await fetch(asset)).status).toBe(200)
    const fora = (...args: string[]) => sh(cwd, { ...env, FORA_HOME: home }, 'node_modules/.bin/fora', ...args)
    await fora('dm', 'bob', 'Installed')
    expect(await fora('inbox', '--as', 'bob')).toContain('Installed')

    writeFileSync(join(cwd, 'program.ts'), program)
    await sh(cwd, {}, join(checkout, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', 'program.ts')
    const call = `import('./program.js').then((m) => m.nameOf(...process.argv.slice(1))).then(console.log)`
    expect(await sh(cwd, env, 'node', '-e', call, rpc, community)).toBe(`${community}\n`)
    expect([await demo.stop('SIGINT'), existsSync(home)]).toEqual([0, false])

    const installed = join(cwd, 'node_modules/fora')
    cpSync(join(installed, 'examples'), cwd, { recursive: true })
    cpSync(join(checkout, 'test/library/examples.js'), join(cwd, 'check.js'))
    expect(await sh(cwd, env, 'node', 'check.js')).toBe('Both examples work.\n')
    const [, first] = /```js\n(.*?)```/s.exec(readFileSync(join(installed, 'docs/library.md'), 'utf8'))
    writeFileSync(join(cwd, 'manual.js'), first)
    expect(await sh(cwd, env, 'node', 'manual.js')).toBe(`${/\/\/ (.*)/.exec(first)[1]}\n`)
  },
)
