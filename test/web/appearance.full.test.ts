// Every page in Chromium, with hostile text wherever people can write any.
import axe from 'axe-core'
import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { launch, openVisitor, type Visitor } from './browser.ts'
import { hostile, type Lively, startLively } from './lively.ts'

let site: Lively
let browser: Browser

beforeAll(async () => {
  ;[site, browser] = await Promise.all([startLively({ write: hostile }), launch()])
})

afterAll(async () => {
  await browser?.close()
  await site?.stop()
})

/** What is wrong with a page: on a desktop in the light, then on a small phone in the dark. */
async function inspect({ page }: Visitor, path: string, url = site.url(path)): Promise<string[]> {
  const audit = async (options: axe.RunOptions) => {
    const { violations } = await page.evaluate<axe.AxeResults>(
      `axe.run(${JSON.stringify({ ...options, preload: false, resultTypes: ['violations'] })})`,
    )
    return violations.map(({ id, nodes }) => `${id} at ${nodes[0].target}`)
  }
  await page.emulateMedia({ colorScheme: 'light' })
  await page.setViewportSize({ width: 1280, height: 900 })
  await page.goto(url)
  await page.waitForSelector('html[data-ready], html:not(:has(script))', { state: 'attached' })
  await page.evaluate(`${axe.source}; for (const fold of document.querySelectorAll('details')) fold.open = true`)
  const faults = await audit({})
  await page.emulateMedia({ colorScheme: 'dark' })
  await page.setViewportSize({ width: 340, height: 900 })
  faults.push(
    ...(await audit({ runOnly: ['color-contrast', 'link-in-text-block', 'scrollable-region-focusable', 'link-name'] })),
  )
  if (await page.evaluate('document.documentElement.scrollWidth > innerWidth')) faults.push('scrolls sideways')
  if (await page.locator('body script, [onerror], a[href^="javascript"]').count()) faults.push('holds hostile markup')
  return faults.map((fault) => `${path}: ${fault}`)
}

it('finds nothing wrong with any page that a visitor sees', async () => {
  const visitor = await openVisitor(browser)
  const faults = []
  for (const path of [...site.paths, '-not-served']) faults.push(...(await inspect(visitor, path)))
  const profile = { name: hostile('Orchard'), handle: 'orchard', summary: hostile('Apples.') }
  const orchard = await site.founding.found({ ...site.charter, profile }, [[site.members.alice, {}]])
  const { url } = await site.startHost(1, { communities: [site.did, orchard.did] })
  faults.push(...(await inspect(visitor, 'the list of communities', url)))
  await visitor.follow(/^Orchard/)
  await visitor.sees('Nothing has been posted yet')
  expect([...faults, ...visitor.faults]).toEqual([])
  await visitor.close()
})

it('finds nothing wrong with the pages of members and officers', async () => {
  const member = await openVisitor(browser)
  const faults = []
  await member.go(site.url())
  await member.actAs('bob')
  for (const path of [...site.memberPaths, `/posts/${site.thread}`, '/proposals/3', '/moderation', '/leave']) {
    faults.push(...(await inspect(member, path)))
  }
  await member.go(site.url('/messages'))
  await member.sees(hostile('Under the blue pot.'))
  await member.actAs('alice')
  for (const path of ['/queue', '/members/frank']) faults.push(...(await inspect(member, path)))
  expect([...faults, ...member.faults]).toEqual([])
  await member.close()
})

it('can be read, searched and travelled through without JavaScript', async () => {
  const { page, sees, fill, press, close } = await openVisitor(browser, { javaScriptEnabled: false })
  await page.goto(site.urls[0])
  await page.getByRole('link', { name: 'Search' }).click()
  await page.getByRole('searchbox').fill('blight')
  await press('Search')
  await page.getByRole('link', { name: 'Blight on the tomatoes' }).click()
  await sees('Watering from below helped')
  await page.getByRole('link', { name: 'History' }).click()
  await fill('From', '31/12')
  await press('Compare')
  await sees('"31/12" is neither a date')
  await fill('From', '')
  await press('Compare')
  await sees('Swap and give away freely')
  await page.goto(site.url('/sign-in'))
  await sees('Signing in needs JavaScript')
  await close()
})
