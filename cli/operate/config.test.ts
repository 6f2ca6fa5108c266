import { dirname, join } from 'node:path'
import { Command } from 'commander'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { communityDid as did } from '../../test/support/hosts/scripted-community.ts'
import { run } from '../../test/support/run-fora.ts'
import { scratchFiles } from '../../test/support/scratch-files.ts'
import { Session } from '../session.ts'
import type { Io } from '../terminal.ts'
import { readHostConfig } from './config.ts'
import { settings } from './settings.ts'

const write = scratchFiles()
const folder = dirname(write('empty', ''))
const chain = { id: 'test-1', nodes: ['http://127.0.0.1:26657'], addressPrefix: 'wasm', gasPrice: '0stake' }
const base = `communities: [${did}]\nchains: [${JSON.stringify(chain)}]\n`

function read(file: string | Uint8Array, env = {}, flags = {}, dids: string[] = []) {
  const io = { cwd: '/elsewhere', env: { FORA_HOME: folder, FORA_CONFIG: write('host.yaml', file), ...env } }
  return readHostConfig(new Session(io as unknown as Io, new Command()), dids, flags)
}

describe("a host's settings", () => {
  it('take flags over the environment over the file over the defaults', async () => {
    const file = `${base}port: 1\ntrustedProxies: 1\ngasPerDay: 1`
    const env = { FORA_PORT: '2', FORA_TRUSTED_PROXIES: '2', FORA_GAS_PER_DAY: '' }
    expect(await read(file, env, { port: '3' })).toMatchObject({
      port: 3,
      trustedProxies: 2,
      gasPerDay: 1,
      pollMs: 500,
    })
  })

  it("start a path from the file's folder, and one in a flag from the current one", async () => {
    expect(await read(`${base}dir: data`, {}, { accountFile: 'words' })).toMatchObject({
      dir: join(folder, 'data'),
      accountFile: '/elsewhere/words',
    })
  })

  it('name a chain by its file and a checkpoint, in the environment too', async () => {
    write('chain.json', JSON.stringify(chain))
    const env = { FORA_CHECKPOINT: 'first-use', FORA_RPC: 'https://a.example, https://b.example' }
    expect((await read('chainFile: chain.json', env, {}, [` ${did} `, did])).chains).toEqual([
      { ...chain, nodes: ['https://a.example', 'https://b.example'], checkpoint: 'first-use' },
    ])
  })

  it.each([
    ['Trusted-Proxies: "2"', { trustedProxies: 2 }],
    ['max_lag_seconds: 2 minutes', { maxLagSeconds: 120 }],
    ['syncMs: 1m 30s', { syncMs: 90_000 }],
    ['pollMs: 250 ms', { pollMs: 250 }],
    ['gasPerDay: 5_000_000', { gasPerDay: 5_000_000 }],
    ['logLevel: WARN', { logLevel: 'warn' }],
    ['origin: " HTTPS://Fora.Example:443/ "', { origin: 'https://fora.example' }],
    ['peers: https://a.example; https://b.example/', { peers: ['https://a.example', 'https://b.example'] }],
    ['listen: "::"\npeers:\nport:', { listen: '::', peers: [], port: 8080 }],
  ])('read %j as it is meant', async (line, meant) => {
    expect(await read(base + line)).toMatchObject(meant)
  })

  it('are the same in a file that Windows saved', async () => {
    const text = `${base}\nport: 81\n`
    const saved = `\ufeff${text.replaceAll('\n', '\r\n')}`
    for (const bytes of [Buffer.from(saved), Buffer.from(saved, 'utf16le'), Buffer.from(saved, 'utf16le').swap16()]) {
      expect(await read(bytes)).toEqual(await read(text))
    }
  })

  it.each([
    ['prot: 80', 3, 'prot: there is no such setting'],
    ['port: eighty', 3, 'port: expected a whole number from 0 to 65535'],
    ['port: 1\nPort: 2', 4, '"port" is set twice'],
    ['gasPerDay: 1,000', 3, 'expected a whole number'],
    ['pollMs: 0.5s', 3, 'expected a whole number'],
    ['syncMs: 30 days', 3, 'expected a whole number from 10 to'],
    ['origin: https://fora.example/garden', 3, 'expected no path'],
    ['listen: 0.0.0.0:80', 3, 'without a port'],
    ['allowHosts:\n  - peer.lan\n  - http://other.lan', 5, 'without http://'],
    [`registries:\n  - ${did.slice(0, -1)}`, 4, 'was it copied whole?'],
    ['peers:\n\t- https://a.example', 4, 'Tabs'],
  ])('refuse %j by file, line and cause', async (lines, line, cause) => {
    const message = await read(base + lines).catch((error) => error.message)
    expect(message).toContain(`${join(folder, 'host.yaml')}, line ${line}: `)
    expect(message).toContain(cause)
  })

  it('name the line of a fault in a chain file', async () => {
    write('bad-chain.json', JSON.stringify({ ...chain, gasPrice: '0,1 stake' }, null, 1))
    await expect(read(`${base}chainFile: bad-chain.json`)).rejects.toThrow(/bad-chain.json, line 7: gasPrice: expected/)
  })

  it.each([
    [[did, '--port', '-1'], {}, '--port: expected a whole number'],
    [[did], { FORA_PORT: 'tcp://10.0.0.1:80' }, 'FORA_PORT: expected a whole number'],
    [[did, '--peers', 'a.example', '--peers', 'https://b.example'], {}, '--peers: expected an address'],
    [[did, '--host', '0.0.0.0'], {}, 'set --listen and --origin'],
    [[], {}, 'Name the community to host'],
  ])('make %j with %j a wrong call', async (args, env, cause) => {
    const ran = await run(['host', ...args], { env: { FORA_HOME: folder, ...env }, cwd: folder })
    expect(ran).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) })
  })

  it('take or refuse any text, and never read a number other than the one written', () => {
    const text = fc.oneof(fc.string(), fc.stringMatching(/^[\d_., ]{1,12}(ms|s|e3)?$/))
    fc.assert(
      fc.property(fc.constantFrom(...settings), text, ({ key, schema }, written) => {
        const { data } = schema.safeParse(written)
        if (key === 'gasPerDay' && data !== undefined) expect(data).toBe(Number(written.replace(/\D/g, '')))
      }),
      { seed: 1, numRuns: 2000 },
    )
  })
})
