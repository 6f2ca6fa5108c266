import { gzipSync } from 'node:zlib'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { post } from '../../member-client/social/writing.ts'
import { limits } from '../../protocol/limits.ts'
import { formatInstant } from '../../protocol/time.ts'
import { loadAssets } from '../../web/assets.ts'
import { pages } from '../../web/routes.tsx'
import { hostile, type Lively, startLively } from './lively.ts'

let site: Lively
beforeAll(async () => {
  site = await startLively({ write: hostile })
})
afterAll(() => site?.stop())

const textOf = (html: string) =>
  (/<main.*<\/main>/s.exec(html)?.[0] ?? '').replace(/<[^>]*>/g, ' ').replace(/\s+/g, ' ')
const read = async (path: string, as?: string) => textOf(await site.html(path, as))

describe('every page', () => {
  const drawn = new Map<string, string>()
  beforeAll(async () => {
    for (const path of [...site.paths, ...site.memberPaths]) drawn.set(path, await site.html(path, 'bob'))
  })

  it('is among those that the tests look at', () => {
    const seen = [...drawn.keys()].map((path) => path.split('?')[0])
    const unseen = Object.keys(pages).filter(
      (route) => !seen.some((path) => new RegExp(`^${route.replace(/:\w+/g, '[^/]+')}$`).test(path)),
    )
    expect(unseen).toEqual([])
  })

  it('keeps what people wrote as text, and has nothing inline', () => {
    for (const [path, html] of drawn) {
      expect(html, path).toContain('&lt;img src=x onerror=alert(1)&gt;')
      expect(html, path).not.toMatch(
        /<img src=x|href="javascript|<style| style="|<script(?! type="module" src="\/assets)/,
      )
    }
  })

  it('shows no hex, DID, gas or timestamp, outside the public record', () => {
    for (const [path, html] of drawn) {
      if (path !== '/record')
        expect(textOf(html), path).not.toMatch(/\b[0-9a-f]{8,}\b|did:|\bgas\b|\btokens?\b|\dT\d\d:/)
    }
  })

  it('links only to pages that exist', async () => {
    const links = [...drawn.values()].flatMap((html) => [...html.matchAll(/href="\/c\/garden([^"#]*)/g)])
    const paths = new Set(links.map(([, path]) => path.replaceAll('&amp;', '&')))
    expect(paths.size).toBeGreaterThan(50)
    for (const path of paths) expect((await site.get(path)).status, path).toBe(200)
  })

  it('weighs under 100 kB for a reader, with its stylesheet and scripts', async () => {
    const { files } = await loadAssets()
    const script = Buffer.from(files.get('page.js')?.plain ?? []).toString()
    const imported = [...script.matchAll(/(?:from|import)"\.\/([^"]+)"/g)].map(([, name]) => name)
    const fixed = ['style.css', 'icon.svg', 'page.js', ...imported].reduce(
      (sum, name) => sum + files.get(name).gzipped.length,
      0,
    )
    for (const [path, html] of drawn) expect(fixed + gzipSync(html).length, path).toBeLessThan(100_000)
  })
})

it('sends a policy that allows nothing inline and nothing from elsewhere, also with an error', async () => {
  for (const path of ['', '/nowhere']) {
    expect((await site.get(path)).headers.get('content-security-policy')).toBe(
      `default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self' ${site.urls[0]}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`,
    )
  }
})

it('gives a browser the page and a server the object, at each published id', async () => {
  for (const path of [
    '',
    '/governance',
    '/members/carol',
    `/posts/${site.thread}`,
    '/proposals/1',
    '/proposals/1/decision',
  ]) {
    const [page, object] = await Promise.all([site.get(path), site.get(path, { accept: 'application/activity+json' })])
    expect([page.status, page.headers.get('content-type')], path).toEqual([200, 'text/html; charset=utf-8'])
    expect((await object.json()).id).toBe(site.url(path))
  }
  expect((await fetch(`${site.urls[0]}/api/openapi.json`, { headers: { accept: 'text/html' } })).status).toBe(200)
  expect((await fetch(`${site.urls[0]}/go/${site.did}`, { redirect: 'manual' })).headers.get('location')).toBe(
    '/c/garden',
  )
})

it('puts the marks of the tally bar where the contract’s terms are', async () => {
  // Of 5 votes, 2 yes and 1 no; the quorum is 50%, and 66% of those 3 must be yes.
  const bar = /<svg class="tally".*?<\/svg>/s.exec(await site.html('/proposals/3'))?.[0]
  expect(bar).toContain('class="yes" x="0.00%" width="40.00%"')
  expect(bar).toContain('class="no" x="40.00%" width="20.00%"')
  expect(bar).toContain('<line x1="50.00%"')
  expect(bar).toContain('class="threshold" x1="39.60%"')
})

it('offers each person only what they may do', async () => {
  expect(await read('/proposals/3')).toContain('sign in to vote')
  expect(await read('/proposals/3', 'alice')).toContain('Your vote, which is final')
  expect(await read('/proposals/3', 'dave')).toContain('You voted no.')
  expect(await read('/proposals/3', 'frank')).toContain('You held no vote')
  expect(await read('/queue', 'alice')).toMatch(/Admit with a vote.*Agree/)
  expect(await read('/queue', 'carol')).not.toContain('Agree')
  expect(await read('/queue', 'dave')).not.toMatch(/Admit with a vote|Agree|Reports/)
  expect(await read(`/proposals/3?at=${site.community.view().proposal(3)?.opened.height}`, 'alice')).not.toContain(
    'Your vote',
  )
})

it('shows the community at a height or a date', async () => {
  const { opened, decision } = site.community.view().proposal(1)
  expect(await read(`/rules?at=${opened.height}`)).not.toContain('do not sell')
  expect(await read(`/rules?at=${decision.height}`)).toContain('do not sell')
  expect(await site.html(`/history/${opened.height}`)).toContain(
    `/1.0/identifiers/${site.did}?versionId=${opened.height}`,
  )
  expect(await read(`/history/at?when=${formatInstant(decision.time).slice(0, 10)}`)).toContain('do not sell')
  expect(await read(`/history/compare?from=${decision.height}&to=${opened.height}`)).toMatch(
    /do not sell.* became: new/,
  )
})

it.each([
  ['/history/at?when=2026-02-30', 400, 'is neither a date'],
  ['/history/at?when=1960-01-01', 400, 'before the community was founded'],
  ['/history/at?when=999999999', 400, 'outside the community’s history'],
  ['/history/compare?from=%3Cb%3E', 400, '&lt;b&gt;'],
  ['/rules?at=0', 400, 'outside the community’s history'],
  ['/proposals?after=-1', 400, 'needs a number'],
  ['?after=%00', 400, 'That address does not work'],
  ['/proposals/1e0', 404, 'There is no proposal'],
  ['/members/%ff', 404, 'Nobody here is called'],
  ['/posts/0', 404, 'no such post'],
  ['/propose/constructor', 404, 'no kind of proposal'],
  ['x', 404, 'does not serve'],
  ['/search?q=%22%28*', 200, 'Nothing matches'],
])('answers %s with a page that says what is wrong', async (path, status, words) => {
  const response = await site.get(path)
  expect([response.status, textOf(await response.text())]).toEqual([status, expect.stringContaining(words)])
})

it('pages a long thread without losing or repeating a reply, and tells open pages of it', async () => {
  const live = (await fetch(site.url('/live'))).body.getReader()
  await live.read()
  const dave = await site.participant('dave')
  const texts = Array.from({ length: 23 }, (_, index) => `Number ${index}.`)
  for (const text of texts) await post(dave, { text }, 'proposal-2')
  expect(Buffer.from((await live.read()).value).toString()).toContain('data: look')
  await live.cancel()

  const first = await site.html('/proposals/2')
  const second = await site.html(/rel="next" href="\/c\/garden([^"]+)"/.exec(first)?.[1])
  expect([first, second].flatMap((html) => html.match(/Number \d+\./g))).toEqual(texts)
  expect(second).not.toContain('rel="next"')
})

it('limits one caller’s live streams, and frees the place of one that closes', async () => {
  const status = async () => (await fetch(site.url('/live'), { method: 'HEAD' })).status
  const streams = []
  while ((await status()) === 200 && streams.length <= limits.liveStreamsPerCaller.value)
    streams.push(await fetch(site.url('/live')))
  expect([streams.length, await status()]).toEqual([limits.liveStreamsPerCaller.value, 429])
  await Promise.all(streams.map(({ body }) => body.cancel()))
  await expect.poll(status, { timeout: 30_000 }).toBe(200)
})

it('hands out keys only in the demo', async () => {
  const plain = await site.startPlainHost(1)
  const secrets = (origin: string) => fetch(`${origin}/demo/secrets?member=${site.members.alice.did}`)
  expect(await (await secrets(site.urls[0])).json()).toEqual(site.members.alice.secrets.device)
  expect((await secrets(plain.url)).status).toBe(404)
  expect(await (await fetch(site.url('', 1), { headers: { accept: 'text/html' } })).text()).not.toContain('Act as')
})
