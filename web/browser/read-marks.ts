// How far the reader has come in each thread. It is this browser's own note, and no host learns it.
import { element } from './elements.ts'
import { drawnFor, pageInfo } from './page-info.ts'

const mostThreads = 1000

type Marks = Record<string, number>

const key = (): string => `threads 1 ${pageInfo.community} ${drawnFor()}`
const marks = (): Marks => JSON.parse(localStorage.getItem(key()) ?? '{}')
const badge = (text: string): HTMLElement => element('span', { class: 'badge accent', 'data-unread': '' }, text)

/** Marks what is new since the reader's last visit, now and whenever the page is drawn again. */
export function markUnread(): void {
  // As they were on arrival, or a reply would lose its mark the moment it is shown.
  const arrival = marks()
  const mark = (): void => {
    for (const old of document.querySelectorAll('[data-unread]')) old.remove()
    markThreads(marks())
    markReplies(arrival)
  }
  mark()
  document.addEventListener('refreshed', mark)
  addEventListener('pageshow', mark)
}

function markThreads(read: Marks): void {
  for (const row of document.querySelectorAll<HTMLElement>('[data-active]')) {
    const { thread = '', active } = row.dataset
    const since = read[thread]
    const isUnread = since !== undefined && since < Number(active)
    const path = `${pageInfo.base}/posts/${thread}`
    row.querySelector('h2 > a')?.setAttribute('href', isUnread ? `${path}/unread?since=${since}` : path)
    if (isUnread) row.querySelector('div > .meta:last-child')?.append(badge('New replies'))
  }
}

function markReplies(arrival: Marks): void {
  const { thread, latest } = document.querySelector<HTMLElement>('[data-latest]')?.dataset ?? {}
  if (thread === undefined) return
  for (const reply of document.querySelectorAll<HTMLElement>('[data-time]')) {
    const isNew = Number(reply.dataset.time) > (arrival[thread] ?? Number.POSITIVE_INFINITY)
    if (isNew) reply.querySelector(':scope > .post > .byline')?.append(badge('New'))
  }
  const { [thread]: before = 0, ...others } = marks()
  const kept = Object.fromEntries(Object.entries(others).slice(1 - mostThreads))
  localStorage.setItem(key(), JSON.stringify({ ...kept, [thread]: Math.max(before, Number(latest)) }))
}
