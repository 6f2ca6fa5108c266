import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { gasLimitFor } from '../../chain-client/transactions/fees.ts'
import { nominalGas } from '../../localnet/embedded/transactions.ts'
import { foundingPath } from '../../protocol/community/founding.ts'
import { invitationUrl } from '../../protocol/community/invitations.ts'
import { day } from '../../protocol/time.ts'
import { foundOn, startServed } from '../support/hosts/served.ts'
import { launch, openVisitor } from '../web/browser.ts'
import { fillFounding, foundInBrowser } from './found-in-browser.ts'

let browser: Awaited<ReturnType<typeof launch>>
beforeAll(async () => {
  browser = await launch()
})
afterAll(() => browser.close())

async function open(settings = {}) {
  const served = await startServed(settings)
  const olga = await openVisitor(browser, { viewport: { width: 390, height: 844 } })
  onTestFinished(async () => {
    await olga.close()
    await served.stop()
  })
  const views = () => served.context.communities.all().map(({ view }) => view())
  return { served, olga, views }
}

const heldLinks = ({ page }) =>
  page.evaluate(
    () =>
      new Promise((resolve) => {
        const opening = indexedDB.open('fora-invitations')
        opening.onsuccess = () => {
          const all = opening.result.transaction('links').objectStore('links').getAll()
          all.onsuccess = () => resolve(all.result.map(({ links }) => links.length))
        }
      }),
  )

it('founds a community on one screen, in plain words, and leaves its founder with the links', async () => {
  const { served, olga, views } = await open()
  await olga.go(`${served.url}/found`)
  await olga.page.getByLabel(/^An open forum/).check()
  await olga.go(`${served.url}/found`)
  expect(await olga.page.getByLabel(/^An open forum/).isChecked()).toBe(true)
  const words = await olga.page.innerText('body')
  expect(words).toContain('One operator keeps the record')
  expect(words.replace(await olga.page.innerText('.phrase'), '')).not.toMatch(/\b(DID|registry|gas|height|chain)\b/i)

  const rules = '1. Be kind.\n\n• No <b>ads</b>.\n'
  const { url } = await foundInBrowser(olga, served.url, {
    name: '楡の通り',
    people: 200,
    rules,
    votingPeriod: '2 days',
  })
  expect(olga.page.url()).toBe(`${served.url}/c/group/invitations`)
  const [view] = views()
  expect(view.settings).toMatchObject({ rules: ['Be kind.', 'No <b>ads</b>.'], parameters: { votingPeriod: 2 * day } })
  expect(view.members()).toMatchObject([{ handle: 'olga', status: 'active', power: 1 }])
  expect(view.officer('admittor', view.members()[0].did)).toMatchObject({ budget: 20 })
  expect(await heldLinks(olga)).toEqual([200])

  await olga.go(url)
  await olga.follow('One operator keeps its record')
  await olga.sees('They could hold back a ballot')
  const resolved = await fetch(`${served.url}/1.0/identifiers/${view.did}`, {
    headers: { accept: 'application/did-resolution' },
  })
  expect((await resolved.json()).didResolutionMetadata).toMatchObject({ keptBy: 'one-operator' })
  expect(olga.faults).toEqual([])
})

it('takes the code from the link, and names the field that is wrong', async () => {
  const { served, olga, views } = await open({ founding: 'code' })
  const code = await served.jobs.founding.code()
  await olga.go(`${served.url}/found#${code}`)
  expect(await olga.page.inputValue('[name="code"]')).toBe(code)
  await fillFounding(olga, { delay: '' })
  const mistakes = [
    ['people', 'sixty', 'a number from 0 to 200', '60'],
    ['code', 'guess', 'not this host’s code', code],
    ['handle', 'Olga Ørsted', 'Your name here: expected', 'olga'],
    ['delay', '1 day', 'Waiting time: must be longer', ''],
    ['votingPeriod', 'soon', 'Time to vote:', ''],
    ['rules', 'x'.repeat(501), 'Rules:', ''],
  ]
  for (const [field, wrong, message, right] of mistakes) {
    await olga.page.fill(`[name="${field}"]`, wrong)
    await olga.press('Start the community')
    await olga.page.locator('#found-outcome.failed').waitFor()
    expect(await olga.page.innerText('#found-outcome')).toContain(message)
    expect(await olga.page.getAttribute('[aria-invalid]', 'name')).toBe(field)
    await olga.page.fill(`[name="${field}"]`, right)
  }
  await olga.submit('Start the community')
  expect(views()).toHaveLength(1)
})

it.each(['tries again, with changes', 'comes back later'])(
  'founds one community when the answer is lost and she %s',
  async (then) => {
    const { served, olga, views } = await open()
    await olga.go(`${served.url}/found`)
    await fillFounding(olga, { people: 5 })
    await olga.page.route(`**${foundingPath}`, (route) => route.fetch().then(() => route.abort()), { times: 1 })
    await olga.press('Start the community')
    await olga.sees('Nothing is lost')
    expect(views()).toHaveLength(1)

    if (then === 'comes back later') {
      await olga.go(`${served.url}/found`)
      await olga.sees('You began to start Elm Street here')
      await olga.submit('Finish it')
    } else {
      await olga.fill('How many people', '9')
      await olga.fill('Your name here', 'olgita')
      await olga.submit('Start the community')
    }
    expect(views().map((view) => view.members())).toMatchObject([[{ handle: 'olga', status: 'active' }]])
    expect(await heldLinks(olga)).toEqual([5])
  },
)

it('lets someone join by a link when the host pays for no more newcomers', async () => {
  // The founder's own identity takes all of their share.
  const settings = { gasPerDay: 4 * gasLimitFor(BigInt(nominalGas)), founding: 'code', foundingCode: 'tomatoes' }
  const { served, olga: ben, views } = await open(settings)
  const { url, codes } = await foundOn(served, { code: 'tomatoes' })
  await ben.go(invitationUrl(url, codes[0]))
  await ben.fill('Handle', 'ben')
  await ben.savePhrase()
  await ben.submit('Join')
  expect(views()[0].memberByHandle('ben')).toMatchObject({ power: 1 })
})
