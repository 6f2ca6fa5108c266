// A member who comes back, in real Chromium at a phone's size.
import { readFileSync } from 'node:fs'
import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { NotificationClient } from '../../member-client/social/notifications.ts'
import { post } from '../../member-client/social/writing.ts'
import { stripMetadata } from '../../protocol/image-metadata/strip.ts'
import { signObject } from '../../protocol/objects/signed-object.ts'
import { leftovers } from '../support/hosts/leftovers.ts'
import { linksIn, type MailServer, startMailServer } from '../support/hosts/mail-server.ts'
import { startPushService } from '../support/hosts/push-service.ts'
import { launch, openVisitor } from './browser.ts'
import { type Site, startSite } from './site.ts'

const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 100 })
const clock = { ahead: 0 }
let [browser, site, mail]: [Browser, Site, MailServer] = [] as never
beforeAll(async () => {
  mail = await startMailServer()
  const founders = { alice: { admittor: 10 }, bob: { enforcer: true }, carol: {}, dan: {}, erin: {} }
  const hostOptions = { now: () => Date.now() + clock.ahead }
  const config = { smtpUrl: mail.url, contact: 'operator@host.example' }
  ;[browser, site] = await Promise.all([
    launch(),
    startSite({ demo: true, founders, config, hostOptions, charter: { contentKinds: ['text', 'image', 'document'] } }),
  ])
})
afterAll(() => Promise.all([browser?.close(), site?.stop(), mail?.stop()]))

async function onPhone(handle?: string) {
  const visitor = await openVisitor(browser, { viewport: { width: 390, height: 800 }, permissions: ['notifications'] })
  await visitor.go(site.url())
  if (handle !== undefined) await visitor.actAs(handle)
  return visitor
}

it('pushes and mails a new vote to a member who is away, takes their vote in two taps, and reminds only the others', async () => {
  const push = await startPushService()
  const device = push.subscribe()
  const carol = await onPhone('carol')
  // Chromium's own push service is Google's. The test's stands in, and DevTools hands over what it decrypts.
  await carol.page.addInitScript((subscription) => {
    PushManager.prototype.subscribe = async () => ({ toJSON: () => subscription }) as never
  }, device.subscription)
  const devTools = await carol.page.context().newCDPSession(carol.page)
  let registrationId = ''
  devTools.on('ServiceWorker.workerRegistrationUpdated', ({ registrations }) => {
    registrationId = registrations[0]?.registrationId ?? registrationId
  })
  await devTools.send('ServiceWorker.enable')
  await carol.follow('Notifications')
  await carol.follow('Get them by push or email')
  await carol.press('Turn on push')
  await carol.sees('Push, at once.')
  await carol.fill('Email address', 'carol@members')
  await carol.press('Turn on email')
  await carol.sees('Give one email address')
  await carol.fill('Email address', 'carol@members.example')
  await carol.press('Turn on email')
  await carol.sees('Not confirmed yet')
  expect((await devTools.send('Page.getAppManifest')).errors).toEqual([])
  const { installabilityErrors } = await devTools.send('Page.getInstallabilityErrors')
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([])
  await eventually(() => mail.received).toHaveLength(1)
  await carol.go(linksIn(mail.received[0]).at(-1))
  await carol.submit('Yes, I am carol')
  await carol.sees('Your address is confirmed')
  const dans = push.subscribe()
  await new NotificationClient(await site.participant('dan'), site.urls[0]).subscribePush(dans.subscription, 'Phone')
  await carol.page.goto('about:blank')

  await site.community.send(site.members.alice, {
    propose: { title: 'Quiet hours', text: 'No power tools before nine. '.repeat(60), actions: [] },
  })
  await eventually(() => [device.received.length, dans.received.length, mail.received.length]).toEqual([2, 2, 2])
  const data = JSON.stringify(device.received[1])
  const deliver = () =>
    devTools.send('ServiceWorker.deliverPushMessage', { origin: site.urls[0], registrationId, data })
  await deliver()
  await deliver()
  const [worker] = carol.page.context().serviceWorkers()
  const shown = 'registration.getNotifications().then((all) => all.map(({ title, body }) => title + ": " + body))'
  await eventually(() => worker.evaluate(shown)).toEqual([
    expect.stringMatching(/^Garden: A vote is open: Quiet hours\n.* left to vote/),
  ])
  // Only a real tap lets a worker open a window.
  const opened = await worker.evaluate<string>(`new Promise(async (done) => {
    clients.openWindow = async (url) => done(url)
    dispatchEvent(new NotificationEvent('notificationclick', { notification: (await registration.getNotifications())[0] }))
  })`)
  expect(linksIn(mail.received[1])[0]).toBe(opened)
  await carol.go(opened)
  await carol.press('Yes')
  await carol.sees('You voted yes')

  const { closesAt } = site.community.view().proposal(1)
  clock.ahead = closesAt * 1000 - Date.now() - 3_600_000
  await eventually(() => dans.received.at(-1).body).toMatch(/^A vote closes soon: Quiet hours/)
  clock.ahead = 0
  await post(await site.participant('dan'), { text: 'Thank you, @carol' })
  await eventually(() => mail.received.map(({ subject }) => subject)).toEqual([
    'Confirm your address',
    'A vote is open: Quiet hours',
    'dan mentioned you',
  ])
  await eventually(() => device.received.at(-1).body).toMatch(/^dan mentioned you/)
  expect(device.received).toHaveLength(3)
  await carol.follow('Notifications 1 unread')
  await carol.sees('Thank you, @carol')
  await carol.follow('Posts')
  await eventually(() => carol.page.locator('.tool .count').count()).toBe(0)
  expect(carol.faults).toEqual([])
  await Promise.all([carol.close(), push.close()])
})

it('shows a reply in its place among 200, and opens a thread at the first that is unread', async () => {
  const [alice, dan] = await Promise.all(['alice', 'dan'].map(site.participant))
  const thread = await post(alice, { title: 'Rents', text: '| Plot | Rent |\n|---|--:|\n| 12 | 30 |' })
  const replies = []
  for (let n = 0; n < 200; n++) {
    const statement = { kind: 'post', text: `Reply ${n}`, parent: thread.id } as const
    const draft = { author: dan.identity.did, community: site.did, published: Date.now() - 1000 + n - 200, statement }
    replies.push((await signObject(draft, dan.identity.device)).activity)
  }
  const { context, jobs } = site.hosts[0]
  await jobs.posts.intake.receive(context.communities.get(site.did), replies, { via: 'copy', sender: '', listed: true })

  const erin = await onPhone('erin')
  const isInView = async (text) => {
    const { y } = await erin.page.locator('.post:target', { hasText: text }).boundingBox()
    return y > 0 && y < 700
  }
  await erin.follow('Rents')
  await erin.page.locator(`#reply-${thread.id} textarea`).fill('Mine')
  await erin.submit('Reply')
  expect(await isInView('Mine')).toBe(true)
  const id = new URL(erin.page.url()).hash.slice('#post-'.length)
  await erin.go(site.url(`/posts/${id}`))
  await erin.follow('The whole thread')
  expect(await isInView('Mine')).toBe(true)
  await erin.follow('Earlier replies')
  await erin.sees('Reply 196')

  await post(alice, { title: 'Newer', text: 'x' })
  for (const text of ['First unread', 'Second unread']) await post(dan, { text }, thread.id)
  await erin.go(site.url())
  expect(await erin.page.locator('.post-row').first().innerText()).toMatch(/Rents.*New replies/s)
  await erin.follow('Rents')
  expect(await isInView('First unread')).toBe(true)
  await erin.go(site.url())
  expect(await erin.page.locator('[data-unread]').count()).toBe(0)

  await erin.follow('Rents')
  await erin.follow('Make a proposal of this')
  await erin.follow('Decide something')
  await erin.submit('Open the vote')
  await erin.sees('Discussed in')
  await erin.follow(/^Rents$/)
  await erin.sees('Proposals from this thread')
  await erin.go(site.url('/search?q=RENTS'))
  await erin.sees('Proposals and decisions')
  await erin.go(site.url('/search?q=kind'))
  await erin.sees('1. Be kind.')
  expect(erin.faults).toEqual([])
  await erin.close()
})

it("pins, locks, and erases on a visitor's report", async () => {
  const [dan, bob, visitor] = [await site.participant('dan'), await onPhone('bob'), await onPhone()]
  const thread = await post(dan, { title: 'Work day', text: 'Saturday' })
  const abuse = await post(dan, { text: 'zebra' })
  await bob.go(site.url(`/posts/${thread.id}`))
  await bob.press('Pin')
  await bob.press('Lock')
  await bob.sees('This thread is locked')
  await expect(post(dan, { text: 'But' }, thread.id)).rejects.toMatchObject({ code: 'locked' })
  await visitor.go(site.url())
  expect(await visitor.page.locator('.post-row').first().innerText()).toMatch(/Work day.*Pinned.*Locked/s)

  await visitor.go(site.url(`/posts/${abuse.id}`))
  await visitor.follow('Report')
  await visitor.fill('What is wrong', '<b>My address</b>')
  await visitor.submit('Send report')
  await visitor.sees('Your report is in')
  const listed = await site.json(['takedown', '--dir', `${site.dir}/host-0`])
  expect(listed.reports).toMatchObject([{ post: abuse.id, reason: '<b>My address</b>' }])
  await bob.follow(/^Notifications/)
  await bob.follow('A post by dan was reported')
  await bob.sees('<b>My address</b>')
  await bob.page.locator('#reports summary').click()
  await bob.fill('Reason', 'Private data')
  await bob.page.getByLabel('It is unlawful').check()
  await bob.press('Remove the post')
  await eventually(() => leftovers(`${site.dir}/host-0`, ['zebra'])).toEqual([])
  expect([...bob.faults, ...visitor.faults]).toEqual([])
  await Promise.all([bob.close(), visitor.close()])
})

it('attaches a PDF, erases the text that an edit replaces, and lets only enforcers read a report', async () => {
  const [erin, bob] = [await onPhone('erin'), await onPhone('bob')]
  await erin.go(site.url('/write'))
  await erin.fill('Text', 'quokka')
  const attach = (buffer) =>
    erin.page.getByLabel('PDFs').setInputFiles({ name: 'März.pdf', mimeType: 'application/pdf', buffer })
  await attach(Buffer.from('<html>'))
  await erin.press('Publish')
  await erin.sees('not a PDF')
  await attach(Buffer.from('%PDF-1.7'))
  await erin.submit('Publish')
  await erin.follow('Edit')
  await erin.fill('Text', 'The minutes')
  await erin.submit('Save')
  const [download] = await Promise.all([erin.page.waitForEvent('download'), erin.page.getByText('März.pdf').click()])
  expect(download.suggestedFilename().normalize()).toBe('März.pdf')

  const dan = await onPhone('dan')
  await dan.go(erin.page.url())
  await dan.page.locator('summary', { hasText: 'Report' }).click()
  await dan.fill('What is wrong', 'gecko')
  await dan.press('Send report')
  await dan.sees('The enforcers have your report')
  await bob.go(site.url('/queue'))
  await bob.sees('gecko')
  await eventually(() => leftovers(`${site.dir}/host-0`, ['quokka', 'gecko'])).toEqual([])
  expect([...erin.faults, ...dan.faults, ...bob.faults]).toEqual([])
  await Promise.all([erin.close(), dan.close(), bob.close()])
})

it('publishes once when the answer is lost and the member tries again, also after a reload', async () => {
  const erin = await onPhone('erin')
  await erin.go(site.url('/write'))
  await erin.page.route('**/outbox', async (route) => {
    await route.fetch()
    await route.abort()
  })
  await erin.fill('Text', 'Only once')
  await erin.press('Publish')
  await erin.sees('No host is answering')
  await erin.page.unroute('**/outbox')
  await erin.go(site.url('/write'))
  await erin.submit('Publish')
  expect((await site.json(['search', 'only', 'once'])).items).toHaveLength(1)
  await erin.close()
})

it.each(['jpg', 'png', 'webp', 'gif'])('draws a %s without its metadata as it drew the original', async (format) => {
  const visitor = await onPhone()
  const original = readFileSync(`test/fixtures/pictures/located.${format}`)
  const draw = (bytes) =>
    visitor.page.evaluate(
      async (values) => {
        const bitmap = await createImageBitmap(new Blob([Uint8Array.from(values)]))
        const canvas = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d')
        canvas.drawImage(bitmap, 0, 0)
        return [bitmap.width, ...canvas.getImageData(0, 0, bitmap.width, bitmap.height).data]
      },
      [...bytes],
    )
  const drawn = await draw(stripMetadata(original))
  expect(drawn).toEqual(await draw(original))
  if (format === 'jpg') expect(drawn[0]).toBe(16)
  await visitor.close()
})

it('offers no receipt without a checkpoint, and explains that to a browser that asks for one', async () => {
  const { id } = await site.pass()
  await site.settled()
  expect(await site.html(`/proposals/${id}`)).not.toContain('/receipt')
  const answer = await site.get(`/proposals/${id}/receipt`)
  expect([answer.status, await answer.text()]).toEqual([501, expect.stringMatching(/<h1>.*no checkpoint/s)])
  expect(await (await site.get(`/proposals/${id}/receipt`, { accept: '*/*' })).json()).toMatchObject({
    code: 'no_proofs',
  })
})
