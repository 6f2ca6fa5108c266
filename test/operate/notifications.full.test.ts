// Real contracts, a real host, a real SMTP server and a push service that decrypts.
import ICAL from 'ical.js'
import { pino } from 'pino'
import { afterEach, expect, it } from 'vitest'
import { sendMessage } from '../../member-client/social/direct-messages.ts'
import { NotificationClient } from '../../member-client/social/notifications.ts'
import { deletePost, editPost, post, reportPost } from '../../member-client/social/writing.ts'
import { limits } from '../../protocol/limits.ts'
import { leftovers } from '../support/hosts/leftovers.ts'
import { linksIn, startMailServer } from '../support/hosts/mail-server.ts'
import { startPushService } from '../support/hosts/push-service.ts'
import { startSite } from '../web/site.ts'

const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 100 })
const opened: (() => unknown)[] = []
afterEach(async () => {
  for (const close of opened.splice(0).reverse()) await close()
})

async function start(options = {}) {
  const [mail, push] = [await startMailServer(), await startPushService()]
  const logged: string[] = []
  const clock = { ahead: 0 }
  const log = pino({ level: 'debug' }, { write: (line) => logged.push(line) })
  const config = { smtpUrl: mail.url, mailFrom: 'garden@host.example' }
  const site = await startSite({ config, hostOptions: { log, now: () => Date.now() + clock.ahead }, ...options })
  opened.push(mail.stop, push.close, site.stop)
  const as = async (handle) => {
    const self = await site.participant(handle)
    const client = new NotificationClient(self, site.urls[0])
    const texts = async () => (await client.list({ limit: 100 })).items.map(({ text }) => text).reverse()
    return Object.assign(self, { client, texts, address: `${handle}@members.example` })
  }
  const confirm = async (address) => {
    await eventually(() => mail.to(address).length).toBeGreaterThan(0)
    const link = linksIn(mail.to(address)[0]).at(-1)
    const [, subscription] = /name="subscription" value="(\d+)"/.exec(await (await fetch(link)).text())
    await fetch(link, { method: 'POST', body: new URLSearchParams({ subscription }) })
  }
  const byMail = async (member, frequency?) => {
    await member.client.subscribeMail(member.address, frequency)
    await confirm(member.address)
    return () => mail.to(member.address).slice(1)
  }
  const propose = (title, text = '') =>
    site.community.send(site.members.alice, { propose: { title, text, actions: [] } })
  const [alice, bob, carol] = await Promise.all(['alice', 'bob', 'carol'].map(as))
  return { site, mail, push, logged, clock, confirm, byMail, propose, alice, bob, carol }
}

it('lists what concerns each member and nobody else, with unread marks', async () => {
  const { site, propose, alice, bob, carol } = await start()
  const thread = await post(carol, { text: 'Leeks, @carol and @alice, but not `@bob`' })
  const reply = await post(alice, { text: 'Yes, @carol', warning: 'onions' }, thread.id)
  await editPost(carol, thread.id, { text: 'Leeks, @alice and @bob' })
  await sendMessage(alice, ['carol'], 'Under the pot')
  await reportPost(carol, reply.id, 'Rude')
  await eventually(bob.texts).toEqual(['carol mentioned you', 'A post by alice was reported'])
  await propose('Quiet hours')
  await eventually(carol.texts).toEqual([
    'alice replied to you',
    'alice sent you a message',
    'A vote is open: Quiet hours',
  ])
  await bob.community.refresh()
  await post(bob, { text: 'Good' }, 'proposal-1')
  await eventually(alice.texts).toEqual(['carol mentioned you', 'bob commented on your proposal'])
  expect((await carol.client.list()).items.at(-1).detail).toBe('Content warning: onions')

  await site.json(['vote', '1', 'yes', '--as', 'carol'])
  await eventually(async () => (await carol.client.list()).unread).toBe(2)
  await deletePost(alice, reply.id)
  await site.json(['vote', '1', 'yes', '--as', 'bob'])
  await site.fora(['vote', '1', 'yes', '--as', 'alice'])
  await eventually(async () => (await carol.texts()).at(-1)).toBe('Passed: Quiet hours')
  const dan = await site.createMember('dan')
  await site.json(['join', '--as', 'dan'])
  await eventually(alice.texts).toContain('dan asked to join')
  await expect(new NotificationClient({ ...alice, identity: dan }, site.urls[0]).list()).rejects.toMatchObject({
    code: 'not_member',
  })
  await site.json(['ban', 'carol', '--reason', 'Spam', '--as', 'bob'])
  await site.json(['id', 'rotate', '--as', 'bob'])
  await eventually(carol.texts).toContain('carol was banned by bob: Spam')
  expect(await carol.texts()).not.toContain('alice replied to you')
  await eventually(async () => (await site.fora(['notifications', '--read', '--as', 'bob'])).stdout).toContain(
    'keys of your account',
  )
  expect((await site.json(['notifications', '--as', 'bob'])).unread).toBe(0)
})

it('confirms an address first, keeps text as text, never names it in a log, and unsubscribes in one click', async () => {
  const { site, mail, logged, confirm, propose, alice, bob } = await start({ hosts: 2 })
  expect((await site.fora(['notify', '--email', bob.address, '--as', 'bob'])).stderr).toContain('Choose the one host')
  await site.json(['notify', '--email', `Bob <${bob.address}>`, '--host', site.urls[0], '--as', 'bob'])
  await propose('Before')
  await eventually(bob.texts).toHaveLength(1)
  await eventually(() => mail.received).toHaveLength(1)
  await fetch(linksIn(mail.received[0]).at(-1))
  expect((await bob.client.settings()).subscriptions).toMatchObject([{ address: bob.address, confirmed: false }])
  await confirm(bob.address)

  mail.refuse = () => 451
  await propose('Größer <b> =?utf-8?q?=0ABcc:_x@y.example?=')
  await eventually(async () => (await bob.client.settings()).subscriptions[0].failure).toContain('451')
  mail.refuse = () => undefined
  await eventually(() => mail.received).toHaveLength(2)
  await sendMessage(alice, ['bob'], 'Under the blue pot')
  await eventually(() => mail.received.map(({ subject }) => subject)).toEqual([
    'Confirm your address',
    'A vote is open: Größer <b> = ?utf-8?q?=0ABcc:_x@y.example?=',
    'alice sent you a message',
  ])
  const last = mail.received[2]
  expect([last.html, last.recipients, last.from]).toEqual([
    undefined,
    [bob.address],
    { name: 'Garden', address: 'garden@host.example' },
  ])
  expect(JSON.stringify(last)).not.toContain('blue pot')
  expect(leftovers(site.dir, [bob.address])).toEqual([bob.address])
  expect([
    leftovers(`${site.dir}/host-1`, [bob.address]),
    logged.filter((line) => line.includes('members.example')),
  ]).toEqual([[], []])

  const header = (name) => last.headers.find(({ key }) => key === name).value
  const link = header('list-unsubscribe').slice(1, -1)
  await fetch(link)
  expect((await bob.client.settings()).subscriptions).toHaveLength(1)
  const answer = await fetch(link, { method: 'POST', body: header('list-unsubscribe-post'), redirect: 'manual' })
  expect([answer.status, (await bob.client.settings()).subscriptions]).toEqual([200, []])
  await eventually(() => leftovers(site.dir, [bob.address])).toEqual([])
})

it('mails a stranger one request, however often and by whom they are named, and lets them use it later', async () => {
  const { mail, confirm, byMail, alice, bob, carol } = await start()
  const spellings = ['sam@other.example', 'Sam@Other.example', 'sam+1@other.example']
  for (const address of spellings) await Promise.all([alice, bob].map(({ client }) => client.subscribeMail(address)))
  for (const address of [
    'a@b.example\r\nBcc: c@d.example',
    'a@b.example, c@d.example',
    'sam',
    'sam@[127.0.0.1]',
    'c%d.example@b.example',
  ]) {
    await expect(alice.client.subscribeMail(address)).rejects.toMatchObject({ code: 'invalid_email' })
  }
  await byMail(carol)
  const [request, ...more] = mail.received.filter(({ recipients }) => /^sam/i.test(recipients[0]))
  expect(more).toEqual([])
  await confirm(request.recipients[0])
  const states = await Promise.all(
    [alice, bob].map(async ({ client }) => (await client.settings()).subscriptions[0].confirmed),
  )
  expect(states.sort()).toEqual([false, true])
})

it('loses no mail while the server is down, delays no push, and repeats none after a crash', async () => {
  const { site, mail, push, byMail, propose, bob } = await start()
  const mailed = await byMail(bob)
  const device = push.subscribe()
  await bob.client.subscribePush(device.subscription, 'Phone')
  await site.hosts[0].stop()
  await mail.stop()
  let host = await site.spawnHost(0)
  await propose('One')
  await eventually(() => device.received.map(({ body }) => body.split('\n')[0])).toEqual([
    'Notifications are on.',
    'A vote is open: One',
  ])
  await eventually(async () => (await bob.client.settings()).subscriptions[0].failure).toBe(
    'The mail server is not answering.',
  )
  await host.stop('SIGKILL')

  await mail.start()
  const taken = new Promise((done) => {
    mail.beforeAnswer = () => new Promise(() => done(undefined))
  })
  host = await site.spawnHost(0)
  await taken
  await host.stop('SIGKILL')
  mail.beforeAnswer = async () => {}
  await propose('Two')
  await site.spawnHost(0)
  await eventually(() => mailed().map(({ subject }) => subject)).toEqual(['A vote is open: One', 'A vote is open: Two'])
  await eventually(() => device.received).toHaveLength(3)
})

it('sends a digest once a day, without what has been dealt with, and caps what one member can cause', async () => {
  const { site, push, clock, byMail, propose, alice, bob } = await start()
  const mailed = await byMail(bob, 'daily')
  const device = push.subscribe()
  await bob.client.subscribePush(device.subscription, 'Phone', 'daily')
  const most = limits.notificationsFromOne.value
  const posts = []
  for (let count = 0; count < most + 3; count++) posts.push(await post(alice, { text: `@bob ${count} zebra` }))
  await propose('Voted on')
  await propose('Still open')
  await eventually(bob.texts).toHaveLength(most + 2)
  await deletePost(alice, posts[0].id)
  await post(alice, { text: '@bob again' })
  await site.json(['vote', '1', 'abstain', '--as', 'bob'])
  await eventually(async () => (await bob.client.list()).unread).toBe(most)
  expect([mailed(), device.received.length]).toEqual([[], 1])

  clock.ahead = 86_400_000
  await eventually(() => mailed().map(({ subject }) => subject)).toEqual([`alice mentioned you (and ${most - 1} more)`])
  expect(mailed()[0].text).toMatch(/> @bob 1 zebra.*Still open/s)
  expect(mailed()[0].text).not.toMatch(/Voted on|@bob 0/)
  await eventually(() => device.received.at(-1).url).toBe(site.url('/notifications'))
})

it('checks a push address like any outside one, forgets a device that is gone, and says why it sends no mail', async () => {
  const { site, push, propose, bob } = await start({ config: { allowHosts: [] } })
  const device = push.subscribe()
  const refusal = (subscription) =>
    bob.client.subscribePush({ ...device.subscription, ...subscription }, '').catch(({ code }) => code)
  expect(await refusal({})).toBe('private_address')
  expect(await refusal({ endpoint: device.subscription.endpoint.replace('http:', 'ftp:') })).toBe('bad_url')
  expect(await refusal({ keys: { ...device.subscription.keys, p256dh: 'B'.repeat(87) } })).toBe('invalid_subscription')
  expect(device.received).toEqual([])
  await expect(bob.client.subscribeMail(bob.address)).rejects.toMatchObject({ code: 'no_mail' })
  expect(await site.html('/notifications/settings', 'bob')).toContain('has not set up a mail server')

  await site.hosts[0].stop()
  await site.startHost(0, { allowHosts: ['127.0.0.1'] })
  await bob.client.subscribePush(device.subscription, 'Phone')
  device.status = 410
  await propose('One')
  await eventually(async () => (await bob.client.settings()).subscriptions).toEqual([])
})

it('gives everyone notice of what cannot be undone, and forgets the address of a member who leaves over it', async () => {
  const { site, byMail, carol } = await start()
  const mailed = await byMail(carol)
  await site.pass([{ dissolve: {} }], 'The end')
  await eventually(() => mailed().at(-1)?.text).toMatch(
    /Last chance to call off: The end\n> It passed, takes effect in .*Dissolve/i,
  )
  expect(await carol.texts()).not.toContain('Passed: The end')
  expect(await (await site.get('/deadlines.ics')).text()).toContain('SUMMARY:Takes effect: The end')
  await site.community.send(site.members.carol, { leave: {} })
  await eventually(() => leftovers(site.dir, [carol.address])).toEqual([])
})

it('gives feed readers the decisions, and calendars the deadlines, with text as text', async () => {
  const { site, propose } = await start()
  const title = `Rent; rates, <b>&amp; \\ ${'日本語'.repeat(20)}`
  await site.pass([], title)
  await propose(title, 'END:VEVENT')
  await site.settled()
  const calendar = await (await site.get('/deadlines.ics')).text()
  const events = new ICAL.Component(ICAL.parse(calendar))
    .getAllSubcomponents('vevent')
    .map((each) => new ICAL.Event(each))
  expect(events.map(({ summary, startDate }) => [summary, startDate.toUnixTime()])).toEqual([
    [`Vote closes: ${title}`, site.community.view().proposal(2).closesAt],
  ])
  expect(Math.max(...calendar.split('\r\n').map((line) => Buffer.byteLength(line)))).toBeLessThanOrEqual(75)
  const feed = await site.get('/decisions.atom')
  expect((await feed.text()).match(/<entry>.*?<\/title>/gs)).toEqual([
    `<entry>\n<id>${site.did}#decision-1</id>\n<title>Rent; rates, &lt;b&gt;&amp;amp; \\ ${'日本語'.repeat(20)}: passed</title>`,
  ])
  expect((await site.get('/decisions.atom', { 'if-none-match': feed.headers.get('etag') })).status).toBe(304)
})
