// A real snac2 server on loopback, and its users as Mastodon's client API shows them.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer, request } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, vi } from 'vitest'
import { cacheDir } from '../../../localnet/cache.ts'
import type { Json } from '../loopback.ts'
import { quietPort } from '../ports.ts'

export type Snac = Awaited<ReturnType<typeof startSnac>>
export type SnacUser = Awaited<ReturnType<Snac['addUser']>>

/** snac works through its queues every three seconds, and an exchange takes a few rounds. */
export const onSnac = <T>(check: () => T) => vi.waitFor(check, { timeout: 60_000, interval: 250 })

function findBinary(): string {
  const found = [join(cacheDir(), 'snac2/usr/bin/snac'), '/usr/bin/snac', '/usr/local/bin/snac'].find(existsSync)
  if (found === undefined) throw new Error('snac2 is not installed. `.ci/run` puts it into the cache.')
  return found
}

/**
 * snac reads no port in a mention, so its users write `@garden@127.0.0.1`. This proxy stands for the port that a host
 * would have, and passes every other request to loopback on unchanged.
 */
async function standInForPort80(host: URL) {
  const proxy = createServer((incoming, outgoing) => {
    const url = new URL(incoming.url as string)
    if (url.hostname !== '127.0.0.1') return void outgoing.writeHead(502).end()
    if (url.port === '') url.href = `${host.origin}${url.pathname}${url.search}:${host.port}`
    const passed = request(url, { method: incoming.method, headers: incoming.headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode as number, answer.headers)),
    )
    incoming.pipe(passed.on('error', () => outgoing.destroy()))
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  return proxy
}

/** `host` is the origin of the Fora host that its users mean by `127.0.0.1`. */
export async function startSnac(host: string) {
  const binary = findBinary()
  const scratch = mkdtempSync(join(tmpdir(), 'fora-snac-'))
  const dir = join(scratch, 'data')
  const port = await quietPort()
  const origin = `http://127.0.0.1:${port}`
  execFileSync(binary, ['init', dir], { input: `127.0.0.1\n${port}\n127.0.0.1:${port}\n\n\n`, stdio: 'pipe' })
  const settings = join(dir, 'server.json')
  writeFileSync(settings, JSON.stringify({ ...JSON.parse(readFileSync(settings, 'utf8')), protocol: 'http' }))
  const proxy = await standInForPort80(new URL(host))
  const env = { http_proxy: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}` }
  const server = spawn(binary, ['httpd', dir], { env, stdio: ['ignore', 'ignore', 'pipe'] })
  const log: string[] = []
  server.stderr.on('data', (chunk) => log.push(String(chunk)))
  const exited = once(server, 'exit')
  await onSnac(() => fetch(`${origin}/.well-known/nodeinfo`))

  async function addUser(name: string) {
    const passwd = /password is (\S+)/.exec(
      execFileSync(binary, ['adduser', dir, name], { encoding: 'utf8', stdio: 'pipe' }),
    )?.[1] as string
    const login = { method: 'POST', body: new URLSearchParams({ login: name, passwd }) }
    const token = (await (await fetch(`${origin}/oauth/x-snac-get-token`, login)).text()).trim()
    const call = async (path: string, body?: Json, method = body ? 'POST' : 'GET') => {
      const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' }
      const response = await fetch(`${origin}/api${path}`, { method, headers, body: body && JSON.stringify(body) })
      expect(response.status, `${path}\n${log.join('')}`).toBe(200)
      return JSON.parse((await response.text()) || '{}')
    }
    /** A boosted status comes inside `reblog`. */
    const home = async (): Promise<Json[]> =>
      (await call('/v1/timelines/home?limit=40')).map((status: Json) => status.reblog ?? status)
    const notifications = (): Promise<Json[]> => call('/v1/notifications')
    const first = (list: () => Promise<Json[]>, text: string) =>
      onSnac(async () => {
        const contents = await list()
        expect(contents.map(({ content }) => content).join('\n'), log.join('')).toContain(text)
        return contents.find(({ content }) => content.includes(text)) as Json
      })
    return {
      id: `${origin}/${name}`,
      address: `${name}@127.0.0.1:${port}`,
      call,
      home,
      /** Waits for a status with that text in the home timeline. */
      sees: (text: string) => first(home, text),
      /** Waits for a notification of a mention with that text. */
      isToldOf: (text: string) =>
        first(
          async () =>
            (await notifications())
              .filter(({ type }) => type === 'mention')
              .map(({ status }) => status.reblog ?? status),
          text,
        ),
      post: (status: string, more: Json = {}): Promise<Json> =>
        call('/v1/statuses', { status, visibility: 'public', ...more }),
      async follow(address: string) {
        const [{ id }] = (await call(`/v2/search?type=accounts&q=${address}`)).accounts
        await call(`/v1/accounts/${id}/follow`, {})
        await onSnac(() => expect(log.join('')).toMatch(new RegExp(`\\[${name}\\] confirmed follow`)))
      },
    }
  }

  return {
    origin,
    log,
    addUser,
    async stop() {
      server.kill('SIGKILL')
      await exited
      proxy.close().closeAllConnections()
      rmSync(scratch, { recursive: true, force: true })
    },
  }
}
