import { readFileSync, writeFileSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { Validator } from '@seriousme/openapi-schema-validator'
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { generateMnemonic } from '../../chain-client/transactions/account.ts'
import type { LocalMember } from '../../localnet/founding.ts'
import { type Host, startHost } from '../../relay/host.ts'
import { createLog } from '../../relay/operations/log.ts'
import { createPages } from '../../web/app.ts'
import { editingPages, hangUp, silence, startNodeProxy } from '../support/chain/node-proxy.ts'
import { writePost } from '../support/hosts/posting.ts'
import type { Json } from '../support/loopback.ts'
import { startWorld, type World } from '../support/world.ts'
import { startReverseProxy } from './reverse-proxy.ts'

let world: World
let proxy: Awaited<ReturnType<typeof startReverseProxy>>
let host: Host
const logged: string[] = []
const log = createLog('debug', { write: (line) => void logged.push(line) })
const health = async (url: string): Promise<Json> => {
  const response = await fetch(`${url}/healthz`)
  return { http: response.status, ...(await response.json()) }
}
const through = (...nodes: string[]) => ({ chains: [{ ...world.chain.config, nodes }] })

beforeAll(async () => {
  world = await startWorld({ hosts: 0 })
  proxy = await startReverseProxy(world.hostConfig(0).port as number)
  host = await world.startHost(0, { origin: proxy.origin, trustedProxies: 1 }, { log, pages: createPages })
})
afterEach(() => {
  proxy.mistakes = {}
})
afterAll(async () => {
  proxy?.close()
  await world?.stop()
})

describe('behind a reverse proxy', () => {
  it('a host publishes its public address, and takes requests signed for that alone', async () => {
    const group = await fetch(`${proxy.origin}/c/garden`, { headers: { accept: 'application/activity+json' } })
    expect(await group.json()).toMatchObject({ id: `${proxy.origin}/c/garden` })
    const post = await writePost(world.did, world.members.alice as LocalMember, 'A text that stays out of the log')
    const stored = await post.sendTo(proxy.origin)
    expect([stored.status, stored.headers.get('location')]).toEqual([201, expect.stringContaining(proxy.origin)])
    const direct = await post.sendTo(world.urls[0] as string)
    expect([direct.status, (await direct.json()).detail]).toEqual([401, expect.stringContaining(proxy.origin)])
    expect(logged.join()).not.toContain(post.text)
  })

  it("it counts a request to the caller's address, whatever the caller claims", async () => {
    const options = { localAddress: '127.0.0.2', headers: { 'x-forwarded-for': '192.0.2.9' } }
    const answer = await new Promise((resolve) =>
      get(`${proxy.origin}/healthz`, options, (body) => resolve(json(body))),
    )
    expect(answer).toMatchObject({ caller: '127.0.0.2' })
  })
})

describe('the doctor', () => {
  async function findings(changes: object = {}, ...flags: string[]) {
    const file = join(world.dir, 'doctor.json')
    writeFileSync(file, JSON.stringify({ ...host.context.config, ...changes }))
    const { status, stdout } = await world.fora(['doctor', '--config', file, '--json', ...flags])
    const all: Json[] = JSON.parse(stdout.split('\n')[0] as string)
    const problems = all.filter(({ verdict }) => verdict === 'problem').map(({ detail }) => detail)
    expect(status).toBe(problems.length > 0 ? 1 : 0)
    return { problems, stdout }
  }

  it('finds no problem with a working host', async () => {
    const { problems, stdout } = await findings()
    expect(problems).toEqual([])
    expect(stdout).toContain('Fediverse servers need https')
  })

  it.each([
    [{ believesCaller: true }, 'choose their own address'],
    [{ keeps: () => 502 }, 'HTTP 502, but not as a Fora host'],
    [{ keeps: () => 301 }, 'redirects to'],
    [{ keeps: ({ url }: Json) => (url.startsWith('/.well-known') ? 404 : undefined) }, 'webfinger'],
    [{ keeps: ({ headers }: Json) => (headers['content-length'] > 1e6 ? 413 : undefined) }, 'pass on an image'],
  ])('finds mistake %# of a proxy', async (mistakes, cause) => {
    proxy.mistakes = mistakes
    expect((await findings()).problems).toEqual([expect.stringContaining(cause)])
  })

  it('finds an address that has changed', async () => {
    expect((await findings({ origin: world.urls[0] })).problems).toEqual([
      expect.stringContaining(`was served at ${proxy.origin}`),
      expect.stringContaining(`goes by ${proxy.origin}`),
    ])
  })

  it("finds an address that is no node's, without printing the key in it", async () => {
    const { problems, stdout } = await findings(through(world.rpc, `${world.urls[0]}/secret-key`))
    expect(problems).toEqual([expect.stringContaining("Is that a node's RPC address")])
    expect(stdout).not.toContain('secret-key')
  })

  it("finds another chain's node, a registry named as a community, and an empty account", async () => {
    const otherChain = { chains: [{ ...world.chain.config, currentId: 'other-1' }] }
    expect((await findings(otherChain)).problems[0]).toContain('other-1')
    expect((await findings({ communities: [world.founding.registry] })).problems[0]).toContain('no Fora community')
    const accountFile = join(world.dir, 'empty-account.txt')
    writeFileSync(accountFile, `\ufeff${(await generateMnemonic()).toUpperCase()}\r\n`, 'utf16le')
    expect((await findings({ accountFile })).problems).toEqual([expect.stringMatching(/^wasm1\w+ holds 0stake/)])
  })
})

describe('/api/openapi.json', () => {
  const description = async (): Promise<Json> => (await fetch(`${proxy.origin}/api/openapi.json`)).json()

  it('is valid OpenAPI 3.1', async () => {
    expect(await new Validator().validate(await description())).toEqual({ valid: true })
  })

  it('describes every route under /api, with each parameter of its path', async () => {
    const operations = Object.entries<Json>((await description()).paths).flatMap(([path, item]) =>
      Object.entries<Json>(item).map(([method, operation]) => ({ path, method, operation })),
    )
    const served = host.routes
      .filter(({ method, path }) => path.startsWith('/api/v') && method !== 'ALL')
      .map(({ method, path }) => `${method.toLowerCase()} ${path.replace(/:(\w+)(\{.*?\})?/g, '{$1}')}`)
    const described = operations.map(({ method, path }) => `${method} ${path}`)
    expect(new Set(described.filter((route) => route.includes(' /api/')))).toEqual(new Set(served))
    for (const { path, operation } of operations) {
      const named = (operation.parameters ?? [])
        .filter((each: Json) => each.in === 'path')
        .map(({ name }: Json) => name)
      expect(named.sort(), path).toEqual((path.match(/(?<=\{)\w+/g) ?? []).sort())
      expect(operation.summary, path).toBeTruthy()
    }
  })
})

describe('a host', () => {
  it('shows how far it has caught up, then lags while its node is down, and recovers', async () => {
    let release: (() => void) | undefined
    const held = new Promise<void>((resolve) => {
      release = resolve
    })
    const node = await startNodeProxy(
      world.rpc,
      editingPages(async (page, { after }) => {
        if (after >= 4) await held
        return { ...page, entries: page.entries.slice(0, 2) }
      }),
    )
    onTestFinished(node.close)
    let ahead = 0
    const secretUrl = `${node.url.replace('//', '//user:password@')}/api-key`
    const late = await startHost(world.hostConfig(1, through(secretUrl)), { log, now: () => Date.now() + ahead })
    onTestFinished(late.stop)
    const status = () => expect.poll(() => health(late.url), { timeout: 30_000 })
    const total = world.community.entries.length

    await status().toMatchObject({ http: 503, status: 'starting', logs: [{ entries: 4, total }] })
    const early = await fetch(`${late.url}/api/v1/communities/${world.did}/feed`)
    expect([early.status, (await early.json()).detail]).toEqual([503, expect.stringContaining(`4 of ${total}`)])
    expect(logged.map((line) => JSON.parse(line))).toContainEqual(expect.objectContaining({ entries: 4, total }))
    release?.()
    await status().toMatchObject({ http: 200, status: 'ok' })

    node.intercept = () => hangUp
    await vi.waitUntil(async () => (await health(late.url)).logs[0].failure, 30_000)
    expect(await health(late.url)).toMatchObject({ http: 200, status: 'ok' })
    ahead = 600_000
    const lagging = await health(late.url)
    expect(lagging).toMatchObject({ http: 503, status: 'lagging' })
    expect((await fetch(`${late.url}/1.0/identifiers/${world.did}`)).status).toBe(200)
    const figures = await (await fetch(`${late.url}/metrics`)).text()
    expect(Number(/^fora_log_lag_seconds\S+ (\d+)/m.exec(figures)?.[1])).toBeGreaterThanOrEqual(590)
    expect(figures).toMatch(/^fora_http_request_seconds_count\{status="503"\} [1-9]/m)

    node.intercept = undefined
    ahead = 0
    await vi.waitUntil(async () => (await health(late.url)).logs[0].failure === undefined, 30_000)
    expect(await health(late.url)).toMatchObject({ http: 200, status: 'ok' })

    const words = world.chain.mnemonics[2]?.split(' ').slice(0, 3).join(' ')
    for (const secret of ['password', 'api-key', words, 'PRIVATE KEY']) {
      expect(logged.join() + JSON.stringify(lagging) + figures).not.toContain(secret)
    }
  })

  it('stops without waiting for a silent node', async () => {
    const node = await startNodeProxy(world.rpc, () => silence)
    onTestFinished(node.close)
    const chains = [{ ...world.chain.config, nodes: [node.url], timeoutMs: 3_600_000 }]
    const waiting = await startHost(world.hostConfig(2, { chains }), { log })
    await vi.waitUntil(() => node.calls.length > 0, 30_000)
    await waiting.stop()
    await expect(fetch(waiting.url)).rejects.toThrow()
  })

  it('refuses a directory that another host is using, and a wrong account file', async () => {
    await expect(startHost({ ...world.hostConfig(0), port: 0 })).rejects.toThrow('already running')
    const accountFile = join(world.dir, 'doctor.json')
    await expect(startHost(world.hostConfig(3, { accountFile }))).rejects.toThrow('BIP-39')
  })

  it('has each of its figures in the manual', async () => {
    const figures = (await (await fetch(`${proxy.origin}/metrics`)).text()).match(/(?<=^# TYPE )fora_\w+/gm)
    const manual = readFileSync(new URL('../../docs/hosting.md', import.meta.url), 'utf8')
    expect(new Set(manual.match(/(?<=^\| `)fora_\w+/gm))).toEqual(new Set(figures))
  })
})
