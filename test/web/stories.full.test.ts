// What people do in a browser, from end to end, on two real hosts.
import { readFileSync } from 'node:fs'
import type { Browser } from 'playwright-core'
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest'
import { readArchive } from '../../protocol/objects/archive.ts'
import { launch, openVisitor, type Visitor } from './browser.ts'
import { picture, type Site, startSite } from './site.ts'

let site: Site
let browser: Browser
let newcomer: Visitor
let founder: Visitor
let phrase: string

beforeAll(async () => {
  ;[site, browser] = await Promise.all([startSite({ demo: true, hosts: 2 }), launch()])
  ;[newcomer, founder] = await Promise.all([openVisitor(browser), openVisitor(browser)])
})

afterEach(() => expect([...newcomer.faults, ...founder.faults]).toEqual([]))

afterAll(async () => {
  await browser?.close()
  await site?.stop()
})

it('lets a newcomer follow an invitation, and be admitted at the other host', async () => {
  await founder.go(site.url('/account', 1))
  await founder.actAs('alice')
  const invitation = await founder.page.locator('#invite code').innerText()
  const sent: string[] = []
  newcomer.page.on('request', (request) => sent.push(request.url() + request.postData()))

  await newcomer.go(invitation.replace(site.urls[1], site.urls[0]))
  await newcomer.sees('alice invited you.')
  await newcomer.fill('Handle', 'carol')
  await newcomer.fill('A few words', 'I grow beans.')
  phrase = await newcomer.savePhrase()
  await newcomer.press('Ask to join')
  await newcomer.sees(/carol is taken/)
  expect(await newcomer.page.locator('[aria-invalid]').getAttribute('name')).toBe('handle')
  expect(await newcomer.page.getByLabel('A few words').inputValue()).toBe('I grow beans.')
  await newcomer.fill('Handle', ' @Nina ')
  await newcomer.submit('Ask to join')
  await newcomer.sees('Your request to join is waiting')

  await founder.follow('Officers’ queue: something is waiting')
  await founder.sees('I grow beans.')
  await founder.press('Decline')
  await newcomer.follow('Ask again')
  await newcomer.submit('Ask to join')
  await founder.press('Admit with a vote')
  await founder.sees('Nobody is waiting.')
  await newcomer.sees('New post')
  await newcomer.go(site.url('/pending'))
  await newcomer.sees('nina gains 1 vote')

  expect(phrase.split(' ')).toHaveLength(12)
  expect(sent.filter((text) => text.includes(phrase.split(' ', 2).join(' ')))).toEqual([])
})

it('gives a newcomer their own account back after acting as a member of the demo', async () => {
  await newcomer.actAs('carol')
  await newcomer.actAs('bob')
  await newcomer.actAs('yourself')
  await newcomer.follow('Your account: nina')
})

it('keeps keys in the browser that no script can export', async () => {
  const exportable = await newcomer.page.evaluate(`new Promise((resolve) => {
    indexedDB.open('fora').onsuccess = ({ target }) => {
      target.result.transaction('keys').objectStore('keys').getAll().onsuccess = ({ target }) =>
        resolve(target.result.flatMap(({ signing, agreement }) => [signing, agreement].map((key) => key.privateKey.extractable)))
    }
  })`)
  expect(exportable).toEqual([false, false])
})

it('posts with a picture, and shows a reply from the other host without disturbing a draft', async () => {
  await newcomer.go(site.url('/write'))
  await newcomer.fill('Title', 'My first beans')
  await newcomer.fill('Text', 'They are **up**.')
  const choose = (name: string, buffer: Buffer) =>
    newcomer.page.getByLabel('Pictures').setInputFiles({ name, mimeType: 'image/png', buffer })
  await choose('<b>beans.png', Buffer.from('<svg onload="alert(1)"/>'))
  await newcomer.fill('Describe <b>beans', 'Beans')
  await newcomer.press('Publish')
  await newcomer.sees(/"<b>beans.png".*not a PNG/)
  await newcomer.go(site.url('/write'))
  expect(await newcomer.page.getByLabel('Title').inputValue()).toBe('My first beans')
  await choose('beans.png', picture())
  await newcomer.fill('Describe beans.png', 'Seedlings')
  await newcomer.submit('Publish')
  await newcomer.fill('Your reply$', 'Half a thought')

  await founder.go(site.url('', 1))
  await founder.follow('My first beans')
  await expect
    .poll(() => founder.page.getByAltText('Seedlings').evaluate((image: HTMLImageElement) => image.naturalWidth), {
      timeout: 60_000,
    })
    .toBe(64)
  await founder.fill('Your reply$', 'Welcome, Nina!')
  await founder.press('Reply')

  await newcomer.sees('Welcome, Nina!')
  expect(await newcomer.page.evaluate('document.activeElement.value')).toBe('Half a thought')
})

it('takes a proposal from its form through the vote into the history', async () => {
  await founder.go(site.url('/proposals', 1))
  await founder.follow('New proposal')
  await founder.follow('Change how we decide')
  await founder.fill('Title', 'A week to vote')
  await founder.fill('Voting period', 'a while')
  await founder.press('Open the vote')
  await founder.sees(/"a while" is not a length of time/)
  await founder.fill('Voting period', '1 week')
  await founder.sees('Voting period: 5 days → 7 days')
  await founder.submit('Open the vote')
  await newcomer.go(site.url('/proposals/1'))
  await newcomer.sees('You held no vote when this proposal opened.')

  await founder.press('Yes')
  await founder.sees('You voted yes.')
  await newcomer.page.getByRole('img', { name: /^1 yes, 0 no/ }).waitFor()
  await founder.actAs('bob')
  await founder.press('Yes')
  await newcomer.sees('What it changed')

  await newcomer.follow('Before and after')
  expect(await newcomer.page.locator('.difference').first().innerText()).toMatch(/Voting period.*5 days.*7 days/s)
  await newcomer.follow('History')
  await newcomer.sees('Proposal 1, “A week to vote”, passed')
  await newcomer.fill('A date, or a height', `${site.community.view().summary.founded.height}`)
  await newcomer.submit('See it as it was')
  await newcomer.follow('How it decided')
  await newcomer.sees('You are looking at the community as it was')
  await newcomer.sees(/^5 days$/)
  await newcomer.follow('Return to today')
  await newcomer.sees(/^7 days$/)
})

it('carries direct messages between two members at different hosts', async () => {
  await founder.go(site.url('/messages', 1))
  await founder.sees('No messages yet')
  await newcomer.go(site.url('/members/bob'))
  await newcomer.follow(/^Message$/)
  await newcomer.fill('Message$', 'Where is the <b>key</b> to the shed?')
  await newcomer.press('Send')
  await newcomer.page.locator('.bubble.own').waitFor()
  await newcomer.follow(/^Posts/)
  await founder.sees('Where is the <b>key</b> to the shed?')
  await founder.fill('Your answer', 'Under the blue pot.')
  await founder.press('Answer')
  await founder.page.locator('form:not([aria-busy]):has(.outcome.done)').waitFor()
  await newcomer.go(site.url())
  await newcomer.follow(/^Messages ?, some new/)
  await newcomer.sees('Under the blue pot.')
  await newcomer.go(site.url())
  expect(await newcomer.page.locator('.dot').count()).toBe(0)
})

it('brings a report to an enforcer, whose removal shows in the moderation log', async () => {
  await newcomer.go(site.url())
  await newcomer.follow('My first beans')
  await newcomer.page.locator('#thread').getByText('Report', { exact: true }).click()
  await newcomer.fill('What is wrong', 'Too cheerful')
  await newcomer.press('Send report')
  await newcomer.sees('The enforcers have your report.')

  await founder.go(site.url('/queue', 1))
  await founder.sees('Too cheerful')
  await founder.page.locator('.report summary').click()
  await founder.fill('Reason', 'Cheer is rationed')
  await founder.press('Remove the post')
  await founder.sees('No post has an open report.')
  await newcomer.sees('No replies yet')
  await newcomer.go(site.url('/moderation'))
  await newcomer.sees('A post by alice was banned by bob: Cheer is rationed')
})

it('links another device by its code, and removes it again', async () => {
  const { context, jobs } = site.hosts[1]
  const { did } = context.communities.get(site.did).view().memberByHandle('nina')
  const devices = async () => (await jobs.resolver.member(did)).authentication
  const phone = await openVisitor(browser)
  await phone.go(site.url('/sign-in', 1))
  await phone.page.getByText('Show the code').click()
  const code = await phone.page.locator('#by-code code').innerText()
  await phone.fill('Then give your handle', 'nina')
  await phone.press('Finish')
  await phone.sees('The code has not been approved for nina yet.')

  await newcomer.go(site.url('/account'))
  await newcomer.page.getByText('Link another device').click()
  await newcomer.fill('Its code', code)
  await newcomer.fill('Recovery phrase', site.members.alice.secrets.phrase)
  await newcomer.press('Approve')
  await newcomer.sees('it belongs to another account')
  await newcomer.fill('Recovery phrase', phrase)
  await newcomer.press('Approve')
  await newcomer.sees('Approved.')
  expect(await newcomer.page.evaluate('JSON.stringify([sessionStorage, localStorage])')).not.toContain(
    site.members.alice.secrets.phrase,
  )

  await expect.poll(devices, { timeout: 60_000 }).toHaveLength(2)
  await phone.submit('Finish')
  await phone.go(site.url('/write', 1))
  await newcomer.page
    .locator('#devices li')
    .filter({ hasText: new URL(site.urls[1]).host })
    .getByText('Remove', { exact: true })
    .click()
  await newcomer.page.locator('#devices li [open]').getByLabel('Recovery phrase').fill(phrase)
  await newcomer.press('Remove it')
  await expect.poll(devices, { timeout: 60_000 }).toHaveLength(1)
  await phone.fill('Text', 'From a removed device')
  await phone.press('Publish')
  await phone.sees('This browser has been removed from your account.')
  expect(phone.faults).toEqual([])
  await phone.close()
})

it('lets a member carry on at the second host after the first stops', async () => {
  await newcomer.go(site.url('/write'))
  await site.hosts[0].stop()
  await newcomer.sees('This host is not answering')
  await newcomer.fill('Text', 'Sent while the first host was down')
  await newcomer.press('Publish')
  await newcomer.sees('Done, through another host.')

  await newcomer.follow('Carry on at')
  await newcomer.sees('Sent while the first host was down')
  await newcomer.follow('Sign in')
  await newcomer.fill('Recovery phrase', phrase.toUpperCase().replaceAll(' ', '\n'))
  await newcomer.submit('Sign in')
  await newcomer.follow('New post')
  await newcomer.fill('Title', 'Still here')
  await newcomer.submit('Publish')
  expect(newcomer.page.url()).toContain(site.url('/posts/', 1))

  await newcomer.follow('Your ways out')
  await newcomer.press('Bring my followers to this host')
  await newcomer.sees('Your other hosts now send your followers here.')
  const [download] = await Promise.all([newcomer.page.waitForEvent('download'), newcomer.press('Export my data')])
  const archive = readArchive(
    readFileSync(await download.path(), 'utf8')
      .trimEnd()
      .split('\n'),
  )
  const posts = archive.objects.flatMap(({ statement }) =>
    statement.kind === 'post' ? [statement.title ?? statement.text] : [],
  )
  expect(posts).toEqual(['My first beans', 'Sent while the first host was down', 'Still here'])
  expect(archive.images.size).toBe(1)
  await newcomer.submit('Leave')
  await newcomer.go(site.url('/members/nina', 1))
  await newcomer.sees(/^Left$/)
})
