import { execFile } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it, onTestFinished } from 'vitest'
import { ForaProcess, run } from './support/run-fora.ts'

const readmeSteps = () => /```sh\n(\. \.demo\/env\.sh\n[^`]+)```/.exec(readFileSync('README.md', 'utf8'))[1]

it("runs the README's commands as written, stops at Ctrl-C, and comes back as it was", async () => {
  const cwd = mkdtempSync(join(tmpdir(), "fora's demo "))
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }))
  const start = async () => {
    const demo = new ForaProcess(['demo', '--dir', '.demo', '--port', '0', '--json'], { cwd })
    onTestFinished(() => demo.stop('SIGKILL'))
    return { demo, facts: await demo.ready() }
  }
  const { demo, facts } = await start()
  expect(facts).toEqual({
    community: expect.stringMatching(/^did:fora:/),
    rpc: expect.stringMatching(/^http:/),
    hosts: [expect.any(String), expect.any(String)],
    group: `${facts.hosts[0]}/c/garden`,
    home: join(cwd, '.demo/home'),
    members: Object.entries({ alice: ['admittor'], bob: ['enforcer'], carol: [], dave: [], erin: [] }).map(
      ([handle, roles]) => ({ handle, roles, did: expect.stringMatching(/^did:fora:/) }),
    ),
  })
  expect((await run(['demo', '--dir', '.demo', '--port', '0'], { cwd })).stderr).toMatch(/already|in use|another/i)

  const env = { ...process.env, TSX_TSCONFIG_PATH: join(process.cwd(), 'tsconfig.json') }
  const { stdout } = await promisify(execFile)('bash', ['-ec', readmeSteps()], { cwd, env })
  const [before, after] = stdout.match(/"rules":\[[^\]]*\]/g)
  expect([before, after].map((rules) => rules.includes('No power tools'))).toEqual([false, true])

  const everything = () =>
    Promise.all(
      facts.hosts.flatMap((host: string) =>
        [`1.0/identifiers/${facts.community}`, `api/v1/communities/${facts.community}/feed`].map(async (path) =>
          (await fetch(`${host}/${path}`)).text(),
        ),
      ),
    )
  await expect.poll(async () => new Set(await everything()).size, { timeout: 30_000 }).toBe(2)
  const shown = await everything()
  expect(await demo.stop('SIGINT')).toBe(0)
  await expect(fetch(facts.rpc)).rejects.toThrow()
  expect((await start()).facts).toEqual(facts)
  expect(await everything()).toEqual(shown)
}, 180_000)
