// From an empty folder to a voting community, in phone-sized browsers and with no command.
import { expect, it, onTestFinished } from 'vitest'
import { startWasmd } from '../../localnet/wasmd/start.ts'
import { day } from '../../protocol/time.ts'
import { startServed } from '../support/hosts/served.ts'
import { launch, openVisitor, type Visitor } from '../web/browser.ts'
import { foundInBrowser } from './found-in-browser.ts'

const size = Number(process.env.FORA_EVENING_PEOPLE ?? 6)
const people = Array.from({ length: size }, (_, index) => `neighbour_${index + 1}`)

async function sixAtATime<T>(all: T[], work: (one: T, index: number) => Promise<unknown>) {
  const waiting = all.entries()
  const takeTurns = async () => {
    for (const [index, one] of waiting) await work(one, index)
  }
  await Promise.all(Array.from({ length: 6 }, takeTurns))
}

// wasmd's clock cannot be moved, so there the delay is short, and really runs.
it.each([
  ['its own chain', undefined],
  ['wasmd', { votingPeriod: `${40 + 4 * size} seconds`, delay: `${41 + 4 * size} seconds` }],
])('on %s, people join by links, pass a rule, and nobody is locked out', { timeout: 1_500_000 }, async (_, times) => {
  const chain = times && (await startWasmd())
  if (chain) onTestFinished(() => chain.stop())
  const [served, browser] = await Promise.all([startServed({ chain }), launch()])
  onTestFinished(async () => {
    await browser.close()
    await served.stop()
  })
  const view = () => served.context.communities.all()[0].view()
  const phone = async () => {
    const visitor = await openVisitor(browser, { viewport: { width: 390, height: 844 } })
    const screens: string[] = []
    visitor.page.on('load', () => screens.push(visitor.page.url()))
    return { ...visitor, screens }
  }
  const withoutJargon = async ({ page }: Visitor) => {
    const [words, phrase = ''] = [await page.innerText('body'), ...(await page.locator('.phrase').allInnerTexts())]
    expect(words.replace(phrase, '')).not.toMatch(/\b(DID|registry|gas|height|chain)\b/i)
  }

  const olga = await phone()
  const { url } = await foundInBrowser(olga, served.url, { people: people.length, ...times })
  expect(olga.screens.length).toBeLessThanOrEqual(3)
  const copyButtons = olga.page.getByRole('button', { name: 'Copy link' })
  await expect.poll(() => copyButtons.count(), { timeout: 60_000 }).toBe(people.length)
  const links = await copyButtons.evaluateAll((all) => all.map((one) => one.dataset.copy))
  await withoutJargon(olga)

  const named = (address: string) => address.replace('127.0.0.1', 'localhost')
  const members: Visitor[] = []
  await sixAtATime(people, async (handle, index) => {
    const joiner = await phone()
    if (index === 0) await joiner.addAuthenticator()
    await joiner.go(index === 0 ? named(links[0]) : links[index])
    await joiner.sees('This link makes you a member, with 1 vote.')
    await withoutJargon(joiner)
    await joiner.fill('Handle', handle)
    if (index > 0) await joiner.savePhrase()
    await joiner.submit('Join')
    await joiner.sees('New post')
    expect(joiner.screens).toHaveLength(2)
    await withoutJargon(joiner)
    await (index < size / 2 + 2 ? joiner.page.goto('about:blank') : joiner.close())
    members[index] = joiner
  })
  await olga.sees(`${size} joined, 0 unused.`)
  expect([view().summary.totalPower, view().proposal(1)]).toEqual([size + 1, undefined])

  const [returning, forgetful, ...voters] = members
  const pass = async () => {
    await olga.submit(/^(Open|Propose)/)
    const page = olga.page.url()
    await sixAtATime([olga, ...voters.slice(0, size / 2)], async (voter) => {
      await voter.go(page)
      await voter.press('Yes')
      await voter.sees(/You voted yes/i)
      await voter.page.goto('about:blank')
    })
  }
  await olga.go(`${url}/propose/set_rules`)
  await olga.page.fill('[name="title"]', 'Quiet hours')
  await olga.page.fill('[name="rules"]', 'No power tools before nine.')
  await pass()
  await olga.go(`${url}/rules`)
  await olga.sees('No power tools before nine.')

  await forgetful.go(url)
  await forgetful.forget()
  await forgetful.go(`${url}/sign-in`)
  await forgetful.follow('Ask for your seat back')
  await forgetful.fill('Handle', people[1])
  await forgetful.savePhrase()
  await forgetful.submit('Ask for it back')
  await olga.go(await forgetful.page.locator('#claim code').innerText())
  await pass()
  await forgetful.sees('The members agreed.')

  await returning.go(named(url))
  await returning.forget()
  await returning.go(named(`${url}/sign-in`))
  await returning.submit('Sign in with a passkey')
  await returning.go(named(`${url}/account`))
  await returning.sees(`You are ${people[0]}, with 1 vote.`)

  if (chain === undefined) served.advanceTime(15 * day)
  await forgetful.page.getByText('You are a member').waitFor({ timeout: 420_000 })
  await forgetful.go(`${url}/account`)
  await forgetful.sees(`You are ${people[1]}, with 1 vote.`)
  expect(view().summary.totalPower).toBe(size + 1)
  expect([olga, ...members].flatMap(({ faults }) => faults)).toEqual([])
})
