import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core'

const quiet = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
]

export function launch(): Promise<Browser> {
  const places = (process.env.PATH ?? '').split(delimiter)
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    places.map((place) => join(place, name)),
  )
  const executablePath = candidates.find((path) => existsSync(path))
  if (executablePath === undefined) throw new Error('These tests need `chromium` on the PATH.')
  return chromium.launch({ executablePath, args: quiet })
}

export type Visitor = Awaited<ReturnType<typeof openVisitor>>

/** A browser profile of its own. `faults` gathers script errors, breaches of the policy and requests to elsewhere. */
export async function openVisitor(browser: Browser, options: BrowserContextOptions = {}) {
  const context = await browser.newContext(options)
  context.setDefaultTimeout(60_000)
  const page: Page = await context.newPage()
  const faults: string[] = []
  page.on('pageerror', (error) => faults.push(error.message))
  page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()))
  page.on(
    'request',
    (request) => /^(blob:)?http:\/\/(127\.0\.0\.1|localhost):/.test(request.url()) || faults.push(request.url()),
  )
  page.on('dialog', (dialog) =>
    dialog.type() === 'confirm' ? dialog.accept() : faults.push(dialog.message()) && dialog.dismiss(),
  )
  const ready = () => page.waitForSelector('html[data-ready]', { state: 'attached' })
  const press = (name: string | RegExp) => page.getByRole('button', { name, exact: true }).click()
  const leadsOn = async (deed: () => Promise<unknown>) => {
    await Promise.all([page.waitForEvent('load'), deed()]).catch(async (cause) => {
      throw new Error(`No page followed. Forms say: ${await page.locator('.outcome:not(:empty)').allInnerTexts()}`, {
        cause,
      })
    })
    await ready()
  }
  return {
    page,
    faults,
    press,
    async go(url: string) {
      await page.goto(url)
      await ready()
    },
    fill: (label: string, text: string) =>
      page
        .getByLabel(new RegExp(`^${label}`))
        .filter({ visible: true })
        .fill(text),
    /** Presses a button that leads to another page. */
    submit: (name: string | RegExp) => leadsOn(() => press(name)),
    follow: (name: string | RegExp) => leadsOn(() => page.getByRole('link', { name }).first().click()),
    sees: (text: string | RegExp) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    actAs: (handle: string) => leadsOn(() => press(new RegExp(`^${handle}\\b`))),
    /** Does what a form that makes an account asks of someone without a passkey, and returns the words. */
    async savePhrase() {
      const words = await page.locator('.phrase li').allInnerTexts()
      await page.getByLabel('I have written them down').check()
      for (const place of [3, 7, 12]) await page.getByLabel(`Word ${place}`).fill(words[place - 1])
      return words.join(' ')
    },
    /** Chromium's own authenticator. It outlasts `forget`, as a phone's does. Passkeys need the name `localhost`. */
    async addAuthenticator({ hasPrf = true } = {}) {
      const devtools = await context.newCDPSession(page)
      await devtools.send('WebAuthn.enable')
      const abilities = { hasPrf, hasResidentKey: true, hasUserVerification: true, isUserVerified: true }
      const options = { protocol: 'ctap2', ctap2Version: 'ctap2_1', transport: 'internal', ...abilities } as const
      await devtools.send('WebAuthn.addVirtualAuthenticator', { options })
    },
    /** Clears all that the present site has stored. */
    async forget() {
      const { origin } = new URL(page.url())
      await page.evaluate('sessionStorage.clear()')
      await page.goto('about:blank')
      await (await context.newCDPSession(page)).send('Storage.clearDataForOrigin', { origin, storageTypes: 'all' })
      await context.clearCookies()
    },
    shot: async (name: string) => {
      const folder = process.env.FORA_SCREENSHOTS
      if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true })
    },
    close: () => context.close(),
  }
}
