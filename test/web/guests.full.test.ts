// Guests as members see them, on a phone.
import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { guestPostId } from '../../protocol/objects/ids.ts'
import { type ScriptedPeer, startScriptedPeer } from '../support/fediverse/scripted-peer.ts'
import { launch, openVisitor, type Visitor } from './browser.ts'
import { picture, type Site, startSite } from './site.ts'

let site: Site
let browser: Browser
let peer: ScriptedPeer
let bob: Visitor

beforeAll(async () => {
  ;[site, browser, peer] = await Promise.all([startSite({ demo: true }), launch(), startScriptedPeer()])
  bob = await openVisitor(browser, { viewport: { width: 375, height: 740 } })
  await bob.go(site.url())
  await bob.actAs('bob')
})
afterAll(() => Promise.all([browser?.close(), site?.stop(), peer?.close()]))

it("lets an enforcer read a guest's thread and let it in, with its pictures from the host alone", async () => {
  const file = (url: string) => peer.served.set(url, () => new Response(picture(320, 200))) && url
  const sam = peer.account('sam', { name: 'Sam <b>Green</b>', icon: { url: file(peer.newId()) } })
  const attachment = { type: 'Image', url: file(peer.newId()), name: 'A bed of leeks' }
  const object = sam.note({
    type: 'Page',
    name: 'My leeks',
    content: '<p>Are they ready?</p>',
    audience: site.url(),
    attachment,
  })
  const requested: string[] = []
  bob.page.on('request', (request) => requested.push(new URL(request.url()).origin))
  await sam.send(`${site.urls[0]}/inbox`, { type: 'Create', object })
  const tess = peer.account('tess', { icon: peer.newId() })
  const poll = tess.note({
    type: 'Question',
    inReplyTo: object.id,
    content: '<p>Pull them?</p>',
    oneOf: [{ name: 'Now' }, { name: 'Later' }],
  })
  await tess.send(`${site.urls[0]}/inbox`, { type: 'Create', object: poll })

  const path = `/posts/${guestPostId(object.id)}`
  await bob.go(site.url(path))
  await bob.sees('It is shown once an enforcer has let it in.')
  await bob.go(site.url('/queue'))
  await bob.sees('Are they ready?')
  await bob.press('Let it in')
  await bob.sees('None is waiting.')

  await site.json(['reply', guestPostId(object.id), 'Ask @carol about #leeks.'])
  await bob.go(site.url())
  await bob.follow('My leeks')
  await Promise.all(['Sam <b>Green</b>', 'Later'].map(bob.sees))
  for (const image of [bob.page.getByAltText('A bed of leeks'), bob.page.locator('#subject .avatar img')]) {
    await expect.poll(() => image.evaluate((element: HTMLImageElement) => element.naturalWidth)).toBe(320)
  }
  await bob.follow('#leeks')
  await bob.sees('Ask @carol')
  expect([new Set(requested), bob.faults]).toEqual([new Set([site.urls[0]]), []])
})
