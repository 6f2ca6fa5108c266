// The script of every page. Reading works without it; whatever signs is in member.ts, which is loaded on demand.

import { ownIdentity, storedIdentity } from './client/store.ts'
import { keepDraft, restoreDrafts } from './drafts.ts'
import { keepFresh, refresh } from './live.ts'
import { announce, drawnFor } from './page-info.ts'
import { markUnread } from './read-marks.ts'
import { submit } from './submit.ts'
import { localiseTimes } from './times.ts'

document.addEventListener('submit', (event) => {
  const form = event.target as HTMLFormElement
  if (form.dataset.form === undefined) return
  event.preventDefault()
  void submit(form, event.submitter)
})

document.addEventListener('input', ({ target }) => {
  const { form } = target as HTMLInputElement
  if (form) keepDraft(form)
})

document.addEventListener('click', async ({ target }) => {
  const button = (target as Element).closest<HTMLElement>('[data-copy]')
  if (button === null) return
  try {
    await navigator.clipboard.writeText(button.dataset.copy ?? '')
    button.textContent = 'Copied'
  } catch {
    getSelection()?.selectAllChildren(button.previousElementSibling ?? button)
  }
})

/** Extensions put their wallets in place before or after this script. */
function noticeWallet(): void {
  document.documentElement.toggleAttribute('data-wallet', 'keplr' in window || 'leap' in window)
}

/** The keys decide who is here. The cookie can expire, or be left behind when they are cleared. */
async function agreeOnViewer(): Promise<void> {
  const did = (await storedIdentity.get().catch(() => undefined))?.did
  announce(did)
  if (did !== drawnFor()) await refresh()
}

noticeWallet()
addEventListener('load', noticeWallet)
localiseTimes(document)
restoreDrafts()
await agreeOnViewer()
if (drawnFor() !== undefined) markUnread()
const backToOwn = document.getElementById('act-as-own')
if (backToOwn && (await ownIdentity.get().catch(() => undefined))) backToOwn.hidden = false
if (document.body.dataset.live !== undefined) keepFresh(document.body.dataset.live)
// Fetched ahead for a member, who can then carry on through another host if this one stops.
if (drawnFor() !== undefined || document.querySelector('[data-panel]')) await (await import('./member.ts')).tendPanels()
document.documentElement.toggleAttribute('data-ready', true)
