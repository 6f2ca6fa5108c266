import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { type Loopback, serveOnLoopback } from '../../test/support/loopback.ts'
import { isListed, isPublicAddress } from './addresses.ts'
import { Network } from './network.ts'

let listed: Loopback
let unlisted: Loopback
let network: Network
let trespasses = 0

beforeAll(async () => {
  unlisted = await serveOnLoopback(() => new Response(String(++trespasses)))
  listed = await serveOnLoopback(async (request) => {
    const { pathname, searchParams } = new URL(request.url)
    if (pathname === '/go')
      return new Response(null, { status: 302, headers: { location: searchParams.get('to') ?? '/go' } })
    if (pathname === '/large') return new Response('x'.repeat(5000))
    if (pathname === '/drip') return new Response(new ReadableStream({ start: (out) => out.enqueue(Buffer.from('x')) }))
    return Response.json({ path: pathname, for: request.headers.get('x-for'), body: await request.text() })
  })
  const names = { 'inside.test': ['127.0.0.1'], 'friend.test': ['127.0.0.1'] }
  network = new Network({
    allowHosts: [listed.host, 'Friend.test'],
    resolve: (name) => (name === 'stuck.test' ? new Promise(() => {}) : Promise.resolve(names[name] ?? [])),
  })
})

afterAll(async () => {
  await network.close()
  await Promise.all([listed.close(), unlisted.close()])
})

const via = (url: string) => `${listed.origin}/go?to=${encodeURIComponent(url)}`

describe('the address guard', () => {
  it.each([
    ['a literal address', () => `https://127.0.0.1:${unlisted.port}/`],
    ['another port of a listed host', () => unlisted.origin],
    ['a literal in decimal', () => `https://2130706433:${unlisted.port}/`],
    ['IPv4 wrapped in IPv6', () => `https://[::ffff:127.0.0.1]:${unlisted.port}/`],
    ['a name that resolves to one', () => `https://inside.test:${unlisted.port}/`],
    ['a redirect to a literal', () => via(unlisted.origin)],
    ['a redirect to a name', () => via(`https://inside.test:${unlisted.port}/`)],
  ])('refuses a private address: %s', async (_, url) => {
    await expect(network.request(url())).rejects.toMatchObject({ kind: 'forbidden', code: 'private_address' })
    expect(trespasses).toBe(0)
  })

  it('refuses plain http, other schemes and credentials', async () => {
    await expect(network.request('http://nowhere.test/')).rejects.toMatchObject({ code: 'insecure_url' })
    for (const url of ['ftp://nowhere.test/', 'nonsense', `http://me:secret@${listed.host}/`, via('data:,x')]) {
      await expect(network.request(url)).rejects.toMatchObject({ code: 'bad_url' })
    }
  })

  it('tells public addresses from every other kind', () => {
    const special = `0.0.0.0 10.1.2.3 100.64.0.1 169.254.1.1 172.16.0.1 192.0.2.1 192.168.1.1 198.18.0.1 224.0.0.1
      240.0.0.1 :: ::1 ::a00:1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1:: 2001::1 fc00::1 fe80::1 fec0::1 ff02::1 x`
    expect(special.split(/\s+/).filter(isPublicAddress)).toEqual([])
    expect(['93.184.215.14', '2a00:1450::1'].every(isPublicAddress)).toBe(true)
  })

  it('matches a listed port against the default one', () => {
    expect(isListed(new URL('https://a.test/'), ['a.test:443'])).toBe(true)
    expect(isListed(new URL('http://a.test/'), ['a.test:443', 'b.a.test'])).toBe(false)
  })
})

describe('a request', () => {
  it('reaches a listed name, on any port', async () => {
    const response = await network.fetch(`http://friend.test:${listed.port}/a`, { method: 'POST', body: 'hello' })
    expect(await response.json()).toMatchObject({ path: '/a', body: 'hello' })
  })

  it('makes its headers anew after a redirect, and says where it ended', async () => {
    const answer = await network.request(via('/b'), { headers: async (url) => ({ 'x-for': url.pathname }) })
    expect(JSON.parse(answer.body.toString())).toMatchObject({ path: '/b', for: '/b' })
    expect(answer.url.href).toBe(`${listed.origin}/b`)
  })

  it('never carries a POST across a redirect', async () => {
    expect((await network.request(via('/b'), { method: 'POST', body: 'x' })).status).toBe(302)
  })

  it('ends at its limits of redirects, size and time', async () => {
    await expect(network.request(`${listed.origin}/go`)).rejects.toMatchObject({ code: 'too_many_redirects' })
    await expect(network.request(`${listed.origin}/large`, { maxBytes: 4999 })).rejects.toMatchObject({
      code: 'answer_too_large',
    })
    for (const url of [`${listed.origin}/drip`, 'https://stuck.test/']) {
      await expect(network.request(url, { timeoutMs: 100 })).rejects.toThrow('no answer within 100 ms')
    }
  })

  it('ends when it is cancelled, and is not sent after that', async () => {
    const stopping = new AbortController()
    const { signal } = stopping
    const dripping = network.request(`${listed.origin}/drip`, { signal })
    const headers = async () => stopping.abort() ?? {}
    const late = network.request(`http://friend.test:${unlisted.port}/`, { signal, headers })
    await Promise.all([dripping, late].map((request) => expect(request).rejects.toThrow('was cancelled')))
    expect((await network.request(`http://friend.test:${unlisted.port}/`)).body.toString()).toBe('1')
  })

  it('calls an unknown name unavailable, so that callers try again', async () => {
    await expect(network.request('https://nowhere.test/')).rejects.toMatchObject({ kind: 'unavailable' })
  })
})
