import { once } from 'node:events'
import { connect } from 'node:net'
import fc from 'fast-check'
import type { Context } from 'hono'
import { describe, expect, it } from 'vitest'
import { clientAddress } from './client-address.ts'
import { createRateLimit } from './rate-limit.ts'
import { listen } from './server.ts'

const callerOf = (proxies: number, forwarded?: string, remoteAddress = '127.0.0.1') =>
  clientAddress(
    { env: { incoming: { socket: { remoteAddress } } }, req: { header: () => forwarded } } as unknown as Context,
    proxies,
  )

describe("a caller's address", () => {
  it.each([
    [0, '192.0.2.1', '127.0.0.1'],
    [1, undefined, '127.0.0.1'],
    [1, 'unknown', '127.0.0.1'],
    [2, '192.0.2.1', '127.0.0.1'],
    [2, '192.0.2.1, 192.0.2.2 ,10.0.0.1', '192.0.2.2'],
    [1, '192.0.2.1:50123', '192.0.2.1'],
    [1, '::ffff:192.0.2.1', '192.0.2.1'],
    [1, '[2001:DB8:0:7::1]:443', '2001:db8:0:7::/64'],
    [1, '2001:db8:0:7:a:b:c:d', '2001:db8:0:7::/64'],
  ])('behind %d proxies, with %j forwarded, is %s', (proxies, forwarded, address) => {
    expect(callerOf(proxies, forwarded)).toBe(address)
  })

  it('does not depend on what the caller put before the address that the proxy added', () => {
    fc.assert(
      fc.property(fc.string(), fc.oneof(fc.ipV4(), fc.ipV6()), (claim, real) => {
        expect(callerOf(1, `${claim}, ${real}`)).toBe(callerOf(0, undefined, real))
        expect(callerOf(1, claim)).toMatch(/^[\da-f.:/]{1,45}$/)
      }),
      { seed: 1, numRuns: 500 },
    )
  })
})

it('lets through no more than a burst and the steady rate, for each key apart', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(3000), { maxLength: 200, size: 'max' }), (pauses) => {
      let [now, passed] = [0, 0]
      const limit = createRateLimit({ value: 10, what: 'calls' }, 60, () => now)
      for (const pause of pauses) {
        now += pause
        try {
          limit('busy')
          passed++
        } catch (error) {
          expect(error).toMatchObject({ kind: 'rateLimited' })
        }
      }
      expect(passed).toBeGreaterThanOrEqual(Math.min(10, pauses.length))
      expect(passed).toBeLessThanOrEqual(10 + now / 6000 + 1e-9)
      limit('quiet', 10)
      now += 60_000
      limit('busy', 10)
    }),
    { seed: 1, numRuns: 50 },
  )
})

describe('a server', () => {
  it('says what to do about a port that is taken', async () => {
    const first = await listen('127.0.0.1', 0)
    await expect(listen('127.0.0.1', first.port)).rejects.toThrow('Another program has that port')
    await first.close()
  })

  it('on closing, finishes a request under way, ends event streams and takes nothing new', async () => {
    const server = await listen('127.0.0.1', 0)
    const url = `http://127.0.0.1:${server.port}`
    let finish: ((response: Response) => void) | undefined
    server.serve(({ url }) =>
      url.endsWith('/live')
        ? new Response(new ReadableStream({ start: (stream) => stream.enqueue(Buffer.from('data: look\n\n')) }))
        : new Promise((resolve) => {
            finish = resolve
          }),
    )
    const live = await fetch(`${url}/live`, { headers: { accept: 'text/event-stream' } })
    const slow = fetch(url)
    await expect.poll(() => finish, { timeout: 30_000 }).toBeDefined()
    const closed = server.close(3_600_000)
    await expect(live.text()).rejects.toThrow()
    await expect(fetch(url)).rejects.toThrow()
    finish?.(new Response('done'))
    expect(await (await slow).text()).toBe('done')
    await closed
  })
})

it('closes without waiting for a connection that has never asked anything', async () => {
  const server = await listen('127.0.0.1', 0)
  const socket = connect(server.port, '127.0.0.1')
  await once(socket, 'connect')
  // Once this is answered, the server has taken the earlier connection too.
  await fetch(`http://127.0.0.1:${server.port}`)
  await Promise.all([server.close(2 ** 31 - 1), once(socket.resume(), 'close')])
  expect(socket.bytesRead).toBe(0)
})
