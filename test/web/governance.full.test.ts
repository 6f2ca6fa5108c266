import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { launch, openVisitor, type Visitor } from './browser.ts'
import { type Site, startSite } from './site.ts'

let browser: Browser
let site: Site
let visitor: Visitor
beforeAll(async () => {
  ;[browser, site] = await Promise.all([launch(), startSite({ demo: true, version: 1 })])
  visitor = await openVisitor(browser, { viewport: { width: 390, height: 844 } })
  await visitor.go(site.url())
  await visitor.actAs('alice')
})
afterAll(async () => {
  await browser?.close()
  await site?.stop()
})

const yes = (handle, proposal) => site.community.send(site.members[handle], { vote: { proposal, choice: 'yes' } })
const opened = () => Number(visitor.page.url().split('/').at(-1))

async function propose(handle, title, actions = []) {
  const { proposal } = await site.community.send(site.members[handle], { propose: { title, actions } })
  await site.settled()
  return proposal
}

it('a community on the first version is warned of a list that would be overwritten', async () => {
  const adding = (rule) => [{ edit_rules: { add: [rule], drop: [] } }]
  const [first, second] = [
    await propose('bob', 'Gates', adding('Shut the gate.')),
    await propose('carol', 'Dogs', adding('No dogs.')),
  ]
  await visitor.go(site.url('/propose/set_rules'))
  await visitor.sees(/so does proposal 1 and proposal 2/)
  for (const handle of ['bob', 'carol']) await yes(handle, first)
  await visitor.go(site.url(`/proposals/${second}`))
  await visitor.sees(/this would overwrite it. As things stand: Drop the rule “Shut the gate.”/)
  await visitor.shot('overwrite')
  for (const handle of ['bob', 'carol']) await yes(handle, second)
  await visitor.go(site.url('/history?show=all'))
  await visitor.sees(/Dropped: “Shut the gate.”/)
})

it('and upgrades with a button and a vote', async () => {
  await visitor.go(site.url('/proposals'))
  await visitor.follow('See what an upgrade would change')
  await visitor.shot('upgrade')
  await visitor.submit('Open the vote')
  await visitor.sees(/It is version 2 of Fora's contract/)
  await visitor.press('Yes')
  await visitor.sees('You voted yes')
  await yes('bob', opened())
  await visitor.go(site.url('/upgrade'))
  await visitor.sees('The voting rules are up to date')
})

it('a dissolution gives notice on every page, and is called off', async () => {
  const id = await propose('bob', 'Wind up the garden', [{ dissolve: {} }])
  for (const handle of ['bob', 'carol']) await yes(handle, id)
  await visitor.go(site.url())
  await visitor.follow('Wind up the garden')
  await visitor.sees(/Passed, takes effect in/)
  await visitor.shot('notice')
  await visitor.follow('Propose to call it off')
  await visitor.submit('Open the vote')
  await visitor.press('Yes')
  await visitor.sees('You voted yes')
  await yes('carol', opened())
  await visitor.go(site.url(`/proposals/${id}`))
  await visitor.sees('Passed, then called off')
})

it('a proposer withdraws', async () => {
  await visitor.go(site.url(`/proposals/${await propose('alice', 'Second thoughts')}`))
  await visitor.shot('withdraw')
  await visitor.press('Withdraw your proposal')
  await visitor.sees('Withdrawn')
})

it('a banned member’s words are shown only to one who asks, and the vote stands', async () => {
  const { bob, carol } = site.members
  await site.community.send(bob, { support: { ban: { of: 'member', target: carol.did, reason: 'Abuse' } } })
  const id = await propose('carol', 'Rude words')
  for (const path of ['', '/proposals', '/history?show=all', '/search?q=rude'])
    expect(await site.html(path)).not.toContain('Rude words')
  const note = await fetch(site.url(`/proposals/${id}`), { headers: { accept: 'application/activity+json' } })
  expect((await note.json()).content).toMatch(/^<p><strong>Proposal \d+: Text withheld/)
  await visitor.go(site.url(`/proposals/${id}`))
  expect(await visitor.page.getByText('Rude words').isVisible()).toBe(false)
  await visitor.shot('withheld')
  await visitor.page.getByText('Read it anyway').click()
  await visitor.sees('Rude words')
  await visitor.press('No')
  await visitor.sees('You voted no')
  expect(visitor.faults).toEqual([])
})
