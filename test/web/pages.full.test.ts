import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { pino } from 'pino'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { startLargeCommunity } from '../../bench/scale/large-community.ts'
import { localHostConfig } from '../../localnet/local-host.ts'
import { accessThroughHosts } from '../../member-client/access.ts'
import { HostPool } from '../../member-client/hosts.ts'
import { readMessages, sendMessage } from '../../member-client/social/direct-messages.ts'
import { post } from '../../member-client/social/writing.ts'
import { compareViews } from '../../protocol/community/compare.ts'
import { limits } from '../../protocol/limits.ts'
import { formatInstant } from '../../protocol/time.ts'
import { startHost } from '../../relay/host.ts'
import { PartialCommunity } from '../../web/browser/client/partial-community.ts'
import { openProposals } from '../../web/open-proposals.ts'
import { differencesBetween } from '../../web/pages/history/differences.ts'
import { heightOf } from '../../web/pages/history/moments.ts'
import { pages } from '../../web/routes.tsx'
import { hostile, type Lively, startLively } from './lively.ts'
import { bytesToRead } from './weight.ts'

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
      expect(html, path).not.toMatch(/<input (?!type="hidden")[^>]*value="(did:|[0-9a-f]{64})/)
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
    for (const path of site.paths) expect(await bytesToRead(site.url(path)), path).toBeLessThan(100_000)
  })
})

it('sends a policy that allows nothing inline and nothing from elsewhere, also with an error', async () => {
  for (const path of ['', '/nowhere']) {
    expect((await site.get(path)).headers.get('content-security-policy')).toBe(
      `default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self' ${site.urls[0]}; manifest-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`,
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
  expect(await read('/proposals/3', 'alice')).toMatch(/Your vote Yes No Abstain/)
  expect(await read('/proposals/3', 'dave')).toContain('You voted no, and may change that')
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

it('ends a page of long replies early, and goes on where it ended', async () => {
  const erin = await site.participant('erin')
  for (let index = 0; index < 13; index++)
    await post(erin, { text: `Long ${index}. ${'word '.repeat(1000)}` }, 'proposal-1')
  const first = await site.html('/proposals/1')
  const second = await site.html(/rel="next" href="\/c\/garden([^"]+)"/.exec(first)?.[1])
  expect([first, second].map((html) => html.match(/(?<=Long )\d+/g).join())).toEqual([
    '0,1,2,3,4,5,6,7,8,9,10',
    '11,12',
  ])
})

it('tells a page that connects to look again only if it has missed something', async () => {
  const greeting = async (html: string) => {
    const live = (await fetch(site.urls[0] + /data-live="([^"]+)"/.exec(html)?.[1])).body.getReader()
    const { value } = await live.read()
    await live.cancel()
    return Buffer.from(value).toString()
  }
  const before = await site.html()
  await post(await site.participant('erin'), { text: 'News.' })
  expect(await greeting(before)).toContain('data: look')
  await expect.poll(async () => greeting(await site.html()), { timeout: 30_000 }).not.toContain('data: look')
})

it('finds the same differences from the entries between two heights as from the whole of both', () => {
  const { entries } = site.community
  const heights = [...new Set(entries.map(({ height }) => height))]
  for (const [index, from] of heights.entries()) {
    for (const until of heights.slice(index)) {
      const [earlier, later] = [site.community.view(from), site.community.view(until)]
      const between = entries.filter(({ height }) => from < height && height <= until)
      expect(compareViews(earlier, later, between)).toEqual(compareViews(earlier, later))
    }
  }
})

describe('a page’s script', () => {
  const ask = (body: string) => fetch(`${site.urls[0]}/excerpt/${site.did}`, { method: 'POST', body })

  it('sends a message once, and reads it back, without the log', async () => {
    const calls: string[] = []
    const watching: typeof fetch = (url, init) => {
      calls.push(`${url}`.replace(/^.*\/|\?.*/g, ''))
      return fetch(url, init)
    }
    const partial = () =>
      new PartialCommunity(accessThroughHosts(new HostPool([site.urls[0]], { fetch: watching })), site.did)
    await partial().act({ identity: site.members.erin }, (self) => sendMessage(self, ['dave', 'carol'], 'Hello.'))
    const { items } = await partial().act({ identity: site.members.dave }, readMessages)
    expect(items.map(({ text }) => text)).toEqual(['Hello.'])
    expect(calls.filter((call) => call === 'outbox' || call === 'log')).toEqual(['outbox'])
    const toNobody = partial().act({ identity: site.members.erin }, (self) => sendMessage(self, ['nobody'], 'Hello.'))
    await expect(toNobody).rejects.toMatchObject({ code: 'unknown_member' })
  })

  it('gets any number of records, a part at a time', async () => {
    const handles = [...Array.from({ length: limits.recordsAtOnce.value }, (_, index) => `n${index}`), 'erin']
    const partial = new PartialCommunity(accessThroughHosts(new HostPool([site.urls[0]])), site.did)
    const found = await partial.read(() => handles.flatMap((name) => partial.view().memberByHandle(name) ?? []))
    expect(found).toEqual([site.community.view().memberByHandle('erin')])
  })

  it('is given records or a reason, whatever it asks for', async () => {
    const name = fc.tuple(fc.constantFrom('member', 'ban', 'proposal'), fc.string({ unit: 'binary' }))
    await fc.assert(
      fc.asyncProperty(fc.array(name), fc.json(), async (names, junk) => {
        expect((await (await ask(JSON.stringify(names))).json()).records).toEqual(names.map(() => null))
        expect((await ask(junk)).status).toBe(junk === '[]' ? 200 : 400)
      }),
      { seed: 1, numRuns: 40 },
    )
    expect((await ask(JSON.stringify(Array(limits.recordsAtOnce.value + 1).fill(['summary', ''])))).status).toBe(400)
  })
})

it('reads any text as a height of the community’s, or says why not', () => {
  const community = site.hosts[0].context.communities.get(site.did)
  const dates = fc.date({ noInvalidDate: true }).map((date) => date.toISOString())
  const texts = fc.oneof(
    fc.string(),
    fc.nat(400).map(String),
    dates.map((text) => text.slice(0, 10)),
    dates.map((text) => text.slice(0, 16)),
    fc.stringMatching(/^\d{4}-[01]\d-[0-3]\d( [0-2]\d:\d\d)?$/),
  )
  const check = (text: string) => {
    let height: number
    try {
      height = heightOf(community, text)
    } catch (error) {
      return error.code === 'invalid_moment'
    }
    return height >= community.view().summary.founded.height && height <= community.log.complete.height
  }
  fc.assert(fc.property(texts, check), { seed: 1, numRuns: 1000 })
})

it('lists the proposals that are open as they come and go, and those that were', async () => {
  const { community, members } = site
  const listed = async (query = '') =>
    /id="open".*?<\/section>/s.exec(await site.html(`/proposals${query}`))?.[0].match(/(?<=id="proposal-)\d+/g)
  expect(await listed()).toEqual(['3'])
  await community.send(members.dave, { propose: { title: 'Another' } })
  await site.settled()
  expect(await listed()).toEqual(['3', '4'])
  for (const voter of [members.alice, members.bob]) {
    if (!community.view().proposal(3).decision) await community.send(voter, { vote: { proposal: 3, choice: 'no' } })
  }
  await site.settled()
  expect(await listed()).toEqual(['4'])
  expect(await listed(`?at=${community.view().proposal(1).opened.height}`)).toEqual(['1'])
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

it('pages a long comparison without losing or repeating a difference, and finds what was open at any height', async () => {
  const dir = mkdtempSync(join(tmpdir(), 'fora-large-'))
  const { chain, did } = await startLargeCommunity(join(dir, 'chain'), 150, 900)
  const host = await startHost(localHostConfig(chain, did, join(dir, 'host'), 0, 1), { log: pino({ level: 'silent' }) })
  onTestFinished(() =>
    host
      .stop()
      .then(chain.stop)
      .then(() => rmSync(dir, { recursive: true })),
  )
  await host.ready()
  const community = host.context.communities.get(did)
  const [from, until] = [community.view().summary.founded.height, community.log.complete.height]
  const pages = [differencesBetween(community, from, until)]
  while (pages.at(-1).next) pages.push(differencesBetween(community, from, until, Number(pages.at(-1).next)))
  const sorted = (differences) => differences.map((each) => JSON.stringify(each)).sort()
  expect(pages.length).toBeGreaterThan(2)
  expect(sorted(pages.flatMap(({ items }) => items))).toEqual(
    sorted(compareViews(community.view(from), community.view(until))),
  )
  for (let past = from; past <= until; past++) {
    const view = community.view(past)
    expect(openProposals({ community, view, past } as never, { limit: 5 })).toEqual(view.openProposals())
  }
})
