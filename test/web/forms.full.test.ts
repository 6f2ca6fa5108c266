// Each form, and what becomes of it when a host or the chain fails.
import { randomBytes } from 'node:crypto'
import { makeSignDoc, Secp256k1Wallet } from '@cosmjs/amino'
import type { Browser } from 'playwright-core'
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest'
import { actionForms } from '../../web/pages/propose/action-forms.tsx'
import { hangUp, type NodeProxy, startNodeProxy } from '../support/chain/node-proxy.ts'
import { launch, openVisitor, type Visitor } from './browser.ts'
import { type Site, startSite } from './site.ts'

let site: Site
let node: NodeProxy
let browser: Browser
let alice: Visitor

const view = () => site.hosts[0].context.communities.get(site.did).view()
const open = async () =>
  (await site.community.send(site.members.carol, { propose: { title: 'A question' } })).proposal as number

beforeAll(async () => {
  const founders = { alice: { admittor: 10, enforcer: true }, bob: { enforcer: true }, carol: {}, dave: {} }
  ;[site, browser] = await Promise.all([startSite({ demo: true, hosts: 0, seeds: 1, founders }), launch()])
  node = await startNodeProxy(site.rpc)
  await site.startHost(0, { chains: [{ ...site.chain.config, nodes: [node.url] }] })
  alice = await openVisitor(browser)
  await alice.go(site.url())
  await alice.actAs('alice')
})

afterEach(() => expect(alice.faults).toEqual([]))

afterAll(async () => {
  await browser?.close()
  await site?.stop()
  await node?.close()
})

it('makes each kind of action from its form', async () => {
  const { bob } = site.members
  const post = 'ab'.repeat(32)
  const cases = {
    resolution: [{}, undefined],
    set_rules: [{ rules: 'Be kind.\n\n Share tools. \n' }, { add: ['Share tools.'], drop: [] }, 'edit_rules'],
    set_parameters: [
      { quorum: '40 %', admittorsDecide: '2', guestReplies: 'false' },
      { quorum: 40, admittorsDecide: { at_least: 2 }, guestReplies: false },
    ],
    set_profile: [{ name: 'Orchard' }, { name: 'Orchard' }, 'edit_profile'],
    set_content_kinds: [{}, { kinds: ['text', 'image'] }],
    call_off: [{ proposal: '3' }, { proposal: 3 }],
    dissolve: [{}, {}],
    admit: [
      { member: 'bob', power: '2' },
      { member: bob.did, power: 2 },
    ],
    decline: [{ member: '@Bob' }, { member: bob.did }],
    move_seat: [{ member: bob.did }, { member: bob.did, power: 0 }],
    revoke_invitations: [{ batch: '2' }, { batch: 2 }],
    set_power: [
      { member: 'bob', power: '0' },
      { member: bob.did, power: 0 },
    ],
    ban: [
      { of: 'post', target: `${site.url()}/posts/${post}#x`, reason: 'Spam' },
      { of: 'post', target: post, reason: 'Spam' },
    ],
    unban: [{ target: 'bob' }, { of: 'member', target: bob.did }],
    appoint: [{ member: 'bob' }, { member: bob.did, office: 'admittor' }],
    dismiss: [
      { member: 'bob', office: 'enforcer', forCause: true },
      { member: bob.did, office: 'enforcer', forCause: true },
    ],
    set_budget: [
      { member: 'bob', budget: '7' },
      { member: bob.did, budget: 7 },
    ],
    set_seed_hosts: [
      { hosts: 'one.example\nhttps://two.example/' },
      { add: ['https://one.example', 'https://two.example'], drop: [site.urls[0]] },
      'edit_seed_hosts',
    ],
    block_domain: [{ domain: 'Spam.example' }, { domain: 'spam.example' }],
    unblock_domain: [{ domain: 'spam.example' }, { domain: 'spam.example' }],
    revoke_channel: [{ registry: site.founding.registry }, { registry: site.founding.registry }],
    migrate: [
      { codeId: '9', checksum: post },
      { codeId: 9, checksum: post },
    ],
  }
  expect(Object.keys(cases)).toEqual(Object.keys(actionForms))
  // A member may have only three proposals open, so these are read on their way and go no further.
  await alice.page.route('**/messages', (route) => route.fulfill({ status: 422, json: { detail: 'held back' } }))
  for (const [kind, [fields, expected, sentAs = kind]] of Object.entries(cases)) {
    await alice.go(site.url(`/propose/${kind}?title=A+title`))
    for (const [name, value] of Object.entries(fields)) {
      const control = alice.page.locator(`#propose [name="${name}"]`)
      if (value === true) await control.check()
      else
        await ((await control.evaluate((node) => node.tagName)) === 'SELECT'
          ? control.selectOption(value)
          : control.fill(value))
    }
    const [request] = await Promise.all([alice.page.waitForRequest('**/messages'), alice.press('Open the vote')])
    const actions = expected === undefined ? [] : [{ [sentAs]: expected }]
    expect(JSON.parse(request.postDataJSON().payload).action).toEqual({
      propose: { title: 'A title', text: '', actions },
    })
    await alice.sees('Held back.')
  }
  await alice.page.unrouteAll()
})

it.each([
  ['set_parameters', 'Delay', '1 day', /^Delay on changes to who may vote: must be longer than the voting period\.$/],
  ['set_profile', 'Short name', 'a b', /^Short name: expected 2 to 30/],
  ['set_seed_hosts', 'The hosts', 'one.example\none.example', /^The hosts: /],
  ['appoint', 'Who', 'zed', /^Nobody here is called "zed"\.$/],
])('points at the field of %s that must change, and keeps what was typed', async (kind, label, text, words) => {
  await alice.go(site.url(`/propose/${kind}?title=Refused`))
  await alice.fill(label, text)
  await alice.press('Open the vote')
  await alice.sees(words)
  expect(await alice.page.locator('.field:has(+ .failed) [aria-invalid]:focus').inputValue()).toBe(text)
})

it('opens one proposal when its answer is lost and it is sent again after a reload', async () => {
  const before = view().summary.proposals
  await alice.go(site.url('/propose/resolution'))
  await alice.fill('Title', 'Only once')
  await alice.page.route('**/messages', (route) => route.fetch().then(() => route.abort()), { times: 1 })
  await alice.press('Open the vote')
  await alice.sees('No host is answering.')
  await alice.go(alice.page.url())
  await alice.submit('Open the vote')
  expect(alice.page.url()).toBe(site.url(`/proposals/${before + 1}`))
  await site.community.refresh()
  expect(site.community.view().summary.proposals).toBe(before + 1)
})

it('says that the chain is down, and takes the ballot once it is back', async () => {
  const id = await open()
  await site.settled()
  node.intercept = () => hangUp
  await expect.poll(() => site.html(`/proposals/${id}`), { timeout: 60_000 }).toContain('lost touch with the network')
  await alice.go(site.url(`/proposals/${id}`))
  await alice.press('No')
  await alice.sees(/network that records decisions is not answering.*safe to vote again/)
  node.intercept = undefined
  await expect.poll(() => site.html(), { timeout: 60_000 }).not.toContain('lost touch')
  await alice.press('No')
  await alice.sees('You voted no.')
  expect(view().proposal(id)?.tally).toEqual({ yes: 0, no: 1, abstain: 0 })
})

it('lets a wallet sign a ballot, once it has been added', async () => {
  const wallet = await Secp256k1Wallet.fromKey(randomBytes(32), 'cosmos')
  const [{ address, pubkey }] = await wallet.getAccounts()
  const dave = await openVisitor(browser)
  await dave.page.exposeFunction('signAmino', async (signer: string, text: string) => {
    const message = { type: 'sign/MsgSignData', value: { signer, data: Buffer.from(text).toString('base64') } }
    return (await wallet.signAmino(signer, makeSignDoc([message], { gas: '0', amount: [] }, '', '', 0, 0))).signature
  })
  await dave.page.addInitScript(`window.keplr = {
    enable: async (chain) => { if (chain !== 'cosmoshub-4') throw new Error('There is no chain info for ' + chain) },
    getKey: async () => ({ pubKey: Uint8Array.from(${JSON.stringify([...pubkey])}), bech32Address: '${address}' }),
    signArbitrary: (chain, signer, text) => signAmino(signer, text),
  }`)
  const id = await open()
  await site.settled()
  const vote = async () => {
    await dave.go(site.url(`/proposals/${id}`))
    await dave.page.getByLabel('Sign with my wallet').check()
    return (await Promise.all([dave.page.waitForRequest('**/messages'), dave.press('Yes')]))[0].postDataJSON()
  }
  await dave.go(site.url())
  await dave.actAs('dave')
  await vote()
  await dave.sees('Add it on your account page.')
  await dave.go(site.url('/account'))
  await dave.page.getByText('Let my wallet sign ballots').click()
  await dave.fill('Recovery phrase', site.members.dave.secrets.phrase)
  await dave.press('Add the wallet')
  await dave.sees('Your wallet can now sign your ballots.')
  expect((await vote()).wallet).toBe(address)
  await dave.sees('You voted yes.')
  await dave.close()

  await alice.go(site.url(`/proposals/${id}`))
  expect(await alice.page.getByLabel('Sign with my wallet').isVisible()).toBe(false)
})

it('publishes a photograph without what the camera wrote into it, then edits, likes and deletes the post', async () => {
  await alice.go(site.url('/write'))
  const photo = await alice.page.screenshot({ type: 'jpeg' })
  const comment = Buffer.from('\xff\xfe\x00\x0ataken at', 'latin1')
  const buffer = Buffer.concat([photo.subarray(0, 2), comment, photo.subarray(2)])
  await alice.page.getByLabel('Pictures').setInputFiles({ name: 'photo.jpg', mimeType: 'image/jpeg', buffer })
  await alice.fill('Text', 'Frist')
  await alice.fill('Describe photo.jpg', '  ')
  await alice.press('Publish')
  expect(await alice.page.locator(':focus:invalid').getAttribute('name')).toBe('alt')
  await alice.fill('Describe photo.jpg', 'An empty form')
  await alice.submit('Publish')
  const published = await fetch((await alice.page.locator('.images img').getAttribute('src')) as string)
  expect(published.headers.get('content-type')).toBe('image/jpeg')
  expect(Buffer.from(await published.arrayBuffer()).includes('taken at')).toBe(false)

  await alice.follow('Edit')
  await alice.fill('Text', 'First')
  await alice.submit('Save')
  await alice.sees('edited')
  expect(await alice.page.locator('.images img').count()).toBe(1)
  await alice.press('Like')
  await alice.press('1 Like')
  await alice.page.getByRole('button', { name: 'Like', exact: true, pressed: false }).waitFor()
  await alice.press('Delete')
  await alice.sees('The author deleted this post.')
})

it('saves a profile, follows a member, and grants a vote, all by keyboard', async () => {
  await alice.go(site.url('/account'))
  await alice.page.keyboard.press('Tab')
  expect(await alice.page.evaluate('document.activeElement.textContent')).toBe('Skip to the content')
  await alice.page.getByLabel('Name').focus()
  await alice.page.keyboard.type('Alice Ames\n')
  await alice.sees('Saved.')
  await expect.poll(() => alice.page.getByLabel('Name').inputValue()).toBe('Alice Ames')
  await alice.go(site.url('/members/carol'))
  await alice.page.getByRole('button', { name: 'Follow' }).press('Enter')
  await alice.sees('Unfollow')
  await alice.page.keyboard.press('Tab')
  await alice.page.keyboard.press('Enter')
  await alice.page.keyboard.press('Tab')
  await alice.page.keyboard.type('3\n')
  await alice.sees('carol gains 3 votes')
})

it('holds a ban until a second enforcer agrees, and tells the banned member what they can still do', async () => {
  await alice.go(site.url('/members/dave'))
  await alice.page.getByText('Ban', { exact: true }).click()
  await alice.fill('Reason', 'Shouting')
  await alice.press('Ban dave')
  await alice.sees('it now waits in their queue')
  await alice.go(site.url('/queue'))
  await alice.actAs('bob')
  await alice.sees('Ban dave: Shouting')
  await alice.press('Agree')
  await alice.sees('Nothing is waiting.')
  await alice.actAs('dave')
  await alice.sees('You are banned: Shouting.')
  await alice.follow('You can still ask the members to lift it.')
  await alice.fill('Title', 'Let me back')
  await alice.submit('Open the vote')
  await alice.page.getByText('Read it anyway').click()
  await alice.sees('Lift the ban on dave')
})

it('keeps a draft through a reload, ticks and all', async () => {
  await alice.go(site.url('/propose/dismiss'))
  await alice.fill('Who', 'bob')
  await alice.page.getByLabel('Office').selectOption('enforcer')
  await alice.page.getByLabel('For cause').check()
  await alice.go(alice.page.url())
  await alice.sees('Remove bob as enforcer for cause')
})

it('gives times in the reader’s own zone, also after an update', async () => {
  const id = await open()
  await site.settled()
  const reader = await openVisitor(browser, { timezoneId: 'Asia/Kolkata' })
  const clock = new Date((view().proposal(id).closesAt + 5.5 * 3600) * 1000).toISOString().slice(11, 16)
  await reader.go(site.url(`/proposals/${id}`))
  await reader.sees(`${clock}, or as soon as`)
  await site.community.send(site.members.carol, { vote: { proposal: id, choice: 'yes' } })
  await reader.page.getByRole('img', { name: /^1 yes/ }).waitFor()
  await reader.sees(`${clock}, or as soon as`)
  await reader.close()
})

it('signs out for good, and does not believe a cookie without keys', async () => {
  const cookies = await alice.page.context().cookies()
  await alice.go(site.url('/account'))
  await alice.submit('Sign out')
  await alice.page.context().addCookies(cookies)
  await alice.go(site.url('/account'))
  await alice.sees('to have an account')
})
