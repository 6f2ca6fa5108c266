import { formatDeviceCode } from '../../../protocol/identity/edits.ts'
import { newDevice, publicSide } from '../client/device.ts'
import { newPhrase } from '../client/new-phrase.ts'
import { canUsePasskeys } from '../client/passkey.ts'
import { element } from '../elements.ts'
import { pageInfo } from '../page-info.ts'
import { communityName, printSheet } from '../print.ts'

const wordsOf = (phrase: string): HTMLElement[] => phrase.split(' ').map((word) => element('li', {}, word))

export async function offerWays(panel: HTMLElement): Promise<void> {
  panel.querySelector('.phrase')?.replaceChildren(...wordsOf(newPhrase()))
  panel.querySelector('button')?.addEventListener('click', () => printRecoverySheet(newPhrase()))
  if (!(await canUsePasskeys())) return
  panel.querySelector('.ways')?.removeAttribute('hidden')
  const passkey = panel.querySelector('[value="passkey"]') as HTMLInputElement
  passkey.checked = await PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable()
  if (!passkey.checked) (panel.querySelector('[value="words"]') as HTMLInputElement).checked = true
}

/** For what is of use only with a passkey. */
export async function showIfPasskeys(panel: HTMLElement): Promise<void> {
  panel.classList.toggle('offered', await canUsePasskeys())
}

export function printRecoverySheet(phrase: string): void {
  const places = pageInfo.hosts.map((host) => (pageInfo.community ? `${host}/go/${pageInfo.community}` : host))
  printSheet(
    'recovery-sheet',
    element('h1', {}, `Recovery sheet for ${communityName()}`),
    element('p', {}, 'These words are your account. Whoever has them can act as you, so keep this somewhere safe.'),
    element('ol', { class: 'phrase' }, ...wordsOf(phrase)),
    element('p', {}, 'To sign in, go to any site that carries the community, choose “Sign in”, and type the words.'),
    element('ul', {}, ...[location.origin + pageInfo.base, ...places.slice(1)].map((url) => element('li', {}, url))),
  )
}

/** A signed-in phone's camera opens the form that approves the code. */
export async function showDeviceCode(panel: HTMLElement): Promise<void> {
  const code = formatDeviceCode(publicSide(await newDevice()))
  const { qrCode } = await import('../qr.ts')
  panel.replaceChildren(
    qrCode(`${location.origin}${pageInfo.base}/account#${code}`, 'This device’s code'),
    element(
      'div',
      { class: 'copyable' },
      element('code', {}, code),
      element('button', { type: 'button', class: 'small', 'data-copy': code }, 'Copy'),
    ),
  )
}

export function takeDeviceCode(panel: HTMLElement): void {
  const form = panel.closest('form')
  if (form === null || !location.hash.startsWith('#fora1.')) return
  ;(form.elements.namedItem('code') as HTMLInputElement).value = location.hash.slice(1)
  form.dataset.touched = ''
  form.closest('details')?.setAttribute('open', '')
  const warning =
    'This gives another device your account and your messages. Go on only if you have just scanned your own screen. If somebody sent you this link, close it.'
  panel.replaceChildren(element('p', { class: 'notice warn' }, warning))
  panel.scrollIntoView()
}
