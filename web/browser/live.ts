import { Idiomorph } from 'idiomorph'
import { restoreDrafts } from './drafts.ts'
import { pageInfo } from './page-info.ts'
import { localiseTimes } from './times.ts'

const pauseMs = 700
const reconnectMs = 3000
const patienceMs = 10_000

let last: Promise<unknown> = Promise.resolve()

/** Draws the page again in place, leaving alone whatever the reader has typed or opened. False if the host is down. */
export function refresh(): Promise<boolean> {
  const next = last.then(redraw, redraw)
  last = next
  return next
}

async function redraw(): Promise<boolean> {
  const html = await fetchPage(location.href)
  ;(document.getElementById('host-down') as HTMLElement).hidden = html !== undefined
  if (html === undefined) return false
  const next = new DOMParser().parseFromString(html, 'text/html').body
  // A page that says that the host is still starting has no parts to take.
  if (next.dataset.community !== pageInfo.community) return true
  localiseTimes(next)
  for (const id of ['top', 'main']) {
    Idiomorph.morph(document.getElementById(id) as Element, next.querySelector(`#${id}`), {
      callbacks: {
        beforeNodeMorphed: (node) =>
          !(node instanceof Element && node.matches('[data-own], [data-touched], [aria-busy]')),
        beforeAttributeUpdated: (name) => name !== 'open' && name !== 'tabindex',
      },
    })
  }
  if (next.dataset.viewer === undefined) delete document.body.dataset.viewer
  else document.body.dataset.viewer = next.dataset.viewer
  restoreDrafts()
  document.dispatchEvent(new Event('refreshed'))
  return true
}

export async function fetchPage(url: string): Promise<string | undefined> {
  try {
    const response = await fetch(url, { headers: { accept: 'text/html' }, signal: AbortSignal.timeout(patienceMs) })
    // A proxy in front of a stopped host answers too.
    return response.status >= 502 ? undefined : await response.text()
  } catch {
    return undefined
  }
}

/** Listens only while the tab is in view: a browser allows a host few connections. */
export function keepFresh(notices: string): void {
  let source: EventSource | undefined
  let [wanted, running] = [false, false]
  const look = async (): Promise<void> => {
    wanted = true
    if (running) return
    running = true
    while (wanted) {
      wanted = false
      await refresh()
      await new Promise((resolve) => setTimeout(resolve, pauseMs))
    }
    running = false
  }
  const connect = (): void => {
    source?.close()
    if (document.hidden) return
    source = new EventSource(notices)
    source.onmessage = look
    source.onerror = () => {
      source?.close()
      // Leaving the page also breaks the stream, and must not flash a warning.
      setTimeout(() => look().then(connect), reconnectMs)
    }
  }
  document.addEventListener('visibilitychange', connect)
  connect()
}
