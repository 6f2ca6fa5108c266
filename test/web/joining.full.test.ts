import { readFileSync } from 'node:fs'
import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { sendMessage } from '../../member-client/social/direct-messages.ts'
import { linksIn, type MailServer, startMailServer } from '../support/hosts/mail-server.ts'
import { launch, openVisitor, type Visitor } from './browser.ts'
import { type Site, startSite } from './site.ts'

let [browser, site, mail]: [Browser, Site, MailServer] = [] as never
let [organiser, ada]: Visitor[] = []
let links: string[]
let phrase: string
const everyone: Visitor[] = []

async function phone() {
  everyone.push(await openVisitor(browser, { viewport: { width: 390, height: 844 } }))
  return everyone.at(-1)
}
const view = () => site.hosts[0].context.communities.get(site.did).view()
const named = (url) => url.replace('127.0.0.1', 'localhost')
const unusedLinks = () =>
  organiser.page.getByRole('button', { name: 'Copy link' }).evaluateAll((all) => all.map((one) => one.dataset.copy))
const catchPrints = ({ page }) => page.evaluate('window.print = () => {}')

beforeAll(async () => {
  mail = await startMailServer()
  const config = { smtpUrl: mail.url, contact: 'operator@host.example' }
  ;[browser, site] = await Promise.all([launch(), startSite({ demo: true, config })])
  ;[organiser, ada] = [await phone(), await phone()]
  await organiser.go(site.url('/invitations'))
  await organiser.actAs('alice')
})
afterAll(() => Promise.all([browser?.close(), site?.stop(), mail?.stop()]))

it('turns a pasted list into links, names the row that it cannot read, and tells no host of an address', async () => {
  const sent: string[] = []
  organiser.page.on('request', (request) => sent.push(request.url() + request.postData()))
  await organiser.go(site.url('/invitations'))
  await organiser.shot('invite-empty')
  await organiser.fill('Names and addresses', 'Ada Okafor, ada@members.example\nBen, ben@\n=SUM(A1)\nCy\nDee\nEve')
  await organiser.press('Make the links')
  await organiser.sees(/5 new links made. Row 2 \(Ben\) is left out/)
  await expect.poll(unusedLinks, { timeout: 30_000 }).toHaveLength(5)
  links = await unusedLinks()
  await organiser.shot('invite-made')
  expect(sent.join()).not.toMatch(new RegExp(`members.example|Okafor|${links[0].split('#')[1]}`))

  const [download] = await Promise.all([organiser.page.waitForEvent('download'), organiser.press('Download')])
  expect(readFileSync(await download.path(), 'utf8')).toContain(`\n'=SUM(A1),,${links[1]}`)
  await catchPrints(organiser)
  await organiser.press('Print as QR codes')
  await expect.poll(() => organiser.page.locator('.sheet svg').count()).toBe(5)
  await organiser.page.emulateMedia({ media: 'print' })
  await organiser.shot('invite-print')
  await organiser.page.emulateMedia({ media: null })
})

it('mails a link, whose page keeps its words across Back and checks them before they count', async () => {
  await organiser.press('Email them')
  await organiser.sees('1 email sent.')
  expect(mail.received.map(({ recipients }) => recipients)).toEqual([['ada@members.example']])
  await ada.go(linksIn(mail.received[0])[0])
  await ada.sees('alice invited you. This link makes you a member, with 1 vote after 14 days.')
  await ada.sees('Being a member here is public, and so is how you vote.')
  await ada.shot('join-words')
  const words = await ada.page.locator('.phrase li').allInnerTexts()
  await ada.fill('Handle', 'ada')
  await ada.press('Join')
  await ada.sees('Write the twelve words down or print them')
  await ada.page.getByLabel('I have written them down').check()
  await ada.follow('Hosts')
  await ada.page.goBack()
  await expect.poll(() => ada.page.locator('.phrase li').allTextContents()).toEqual(words)
  await ada.page.getByLabel('I have written them down').uncheck()
  phrase = await ada.savePhrase()
  await ada.fill('Word 12', 'wrongly')
  await ada.press('Join')
  await ada.sees('Word 12 is not right.')
  await ada.shot('join-check')
  await ada.fill('Word 12', ` ${words[11].toUpperCase()}`)
  await ada.submit('Join')
  await ada.sees('New post')
  await organiser.sees('Joined as ada')
  expect(await ada.page.evaluate('JSON.stringify([sessionStorage, localStorage])')).not.toContain(phrase)
})

it('says what became of a link that does not work, and whom to ask', async () => {
  const late = await phone()
  await late.go(links[0])
  await late.sees('This invitation has been used, by ada. If that was not you, tell alice.')
  await late.shot('join-used')
  await organiser.page.locator('.invitation-row', { hasText: 'Eve' }).getByRole('button', { name: 'Replace' }).click()
  await organiser.sees('Revoked')
  await late.go(links[4])
  await late.sees('This invitation has been revoked. For a new one, ask alice.')
  await late.go(links[3].slice(0, -3))
  await late.sees('This invitation link is incomplete.')
})

it('lets a member join with a passkey, return by it on a cleared browser, and print a sheet that works elsewhere', async () => {
  const cy = await phone()
  await cy.addAuthenticator()
  await cy.go(named(links[2]))
  await cy.sees('This link makes you a member')
  await cy.shot('join-passkey')
  await cy.fill('Handle', 'cy')
  await cy.submit('Join')
  await cy.forget()
  await cy.go(named(site.url('/sign-in')))
  await cy.shot('sign-in')
  await cy.submit('Sign in with a passkey')
  await cy.go(named(site.url('/account')))
  await cy.sees('You are cy')
  await catchPrints(cy)
  await cy.page.getByText('Print a recovery sheet').click()
  await cy.press('Print')
  await cy.page.locator('.sheet').waitFor({ state: 'attached' })
  await cy.page.emulateMedia({ media: 'print' })
  await cy.shot('recovery-sheet')

  const elsewhere = await phone()
  await elsewhere.go(site.url('/sign-in'))
  await elsewhere.fill('Recovery phrase', await cy.page.locator('.sheet .phrase').innerText())
  await elsewhere.submit('Sign in')
  await elsewhere.go(site.url('/account'))
  await elsewhere.sees('You are cy')
})

it('makes no account from a passkey that could not bring it back', async () => {
  const dee = await phone()
  await dee.addAuthenticator({ hasPrf: false })
  await dee.go(named(links[3]))
  await dee.sees('This link makes you a member')
  await dee.fill('Handle', 'dee')
  await dee.press('Join')
  await dee.sees('This kind of passkey cannot keep an account.')
  await dee.page.getByLabel('Twelve words').check()
  await dee.savePhrase()
  await dee.submit('Join')
  await dee.sees('New post')
})

it('adds a passkey to an account that began with words', async () => {
  const laptop = await phone()
  await laptop.addAuthenticator()
  await laptop.go(named(site.url('/sign-in')))
  await laptop.fill('Recovery phrase', phrase)
  await laptop.submit('Sign in')
  await laptop.go(named(site.url('/account')))
  await laptop.page.getByText('Add a passkey').click()
  await laptop.fill('Recovery phrase', phrase)
  await laptop.press('Add the passkey')
  await laptop.sees('The passkey can now sign you in.')
  await laptop.sees('Passkey at localhost')
  await laptop.forget()
  await laptop.go(named(site.url('/sign-in')))
  await laptop.submit('Sign in with a passkey')
  await laptop.go(named(site.url('/account')))
  await laptop.sees('You are ada')
})

it('links a device by its QR code, and past messages come along', async () => {
  await sendMessage(await site.participant('bob'), ['ada'], 'The shed key is under the pot.')
  const tablet = await phone()
  await tablet.go(site.url('/sign-in'))
  await tablet.page.getByText('Show the code').click()
  await tablet.page.getByRole('img', { name: 'This device’s code' }).waitFor()
  await tablet.shot('link-code')
  await ada.go(`${site.url('/account')}#${await tablet.page.locator('#by-code code').innerText()}`)
  await ada.sees('Go on only if you have just scanned your own screen.')
  await ada.shot('link-approve')
  await ada.fill('Recovery phrase', phrase)
  await ada.press('Approve')
  await ada.sees('Your messages come along.')
  await tablet.fill('Then give your handle', 'ada')
  await tablet.submit('Finish')
  await tablet.go(site.url('/messages'))
  await tablet.sees('The shed key is under the pot.')
})

it('warns a member whose seat is being moved, who can stop it', async () => {
  const impostor = await phone()
  await impostor.go(site.url('/sign-in'))
  await impostor.follow('Ask for your seat back')
  await impostor.shot('seat-ask')
  await impostor.fill('Handle', 'ada')
  await impostor.savePhrase()
  await impostor.submit('Ask for it back')
  await impostor.shot('seat-waiting')
  await organiser.go(await impostor.page.locator('#claim code').innerText())
  await organiser.submit(/^(Open|Propose)/)
  const proposal = Number(organiser.page.url().split('/').at(-1))
  await organiser.shot('seat-proposal')
  for (const member of [site.members.bob, site.members.carol])
    await site.community.send(member, { vote: { proposal, choice: 'yes' } })
  await impostor.sees('The members agreed.')

  await ada.go(site.url())
  await ada.shot('seat-warning')
  await ada.press('That was not me: keep my seat')
  await impostor.sees('Ask a member who knows you')
  expect(
    view()
      .pendingChanges()
      .filter(({ effect }) => effect.move),
  ).toEqual([])
  expect(everyone.flatMap(({ faults }) => faults)).toEqual([])
})
