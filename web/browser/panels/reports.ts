import { type CheckedReport, readReports } from '../../../member-client/social/object-lists.ts'
import { excerpt } from '../../../protocol/excerpt.ts'
import { asMember } from '../client/session.ts'
import { element, formFrom } from '../elements.ts'
import { pageInfo } from '../page-info.ts'
import { dated } from '../times.ts'

const asideKey = (report: CheckedReport): string => `set aside ${report.post} ${report.reporter.id} ${report.time}`

/** Reports about posts that still show. Setting one aside is this enforcer's own note, kept in this browser. */
export function createReports(panel: HTMLElement): () => Promise<void> {
  let rows = new Map<string, HTMLElement>()
  const read = async (): Promise<void> => {
    const open = (await asMember(readReports)).filter(
      (report) => report.about?.content && !localStorage.getItem(asideKey(report)),
    )
    const keys = open.map(asideKey)
    if (keys.length > 0 && keys.join() === [...rows.keys()].join() && panel.querySelector('ul')) return
    // A row is kept, since a reason may have been typed in it.
    rows = new Map(open.map((report) => [asideKey(report), rows.get(asideKey(report)) ?? row(report, read)]))
    const none = element('p', { class: 'soft' }, 'No post has an open report.')
    panel.replaceChildren(rows.size > 0 ? element('ul', { class: 'rows' }, ...rows.values()) : none)
  }
  return read
}

function row(report: CheckedReport, changed: () => unknown): HTMLElement {
  const { post, reporter, reason, unreadable, time, about } = report
  const form = formFrom('remove-post', `remove-${post}-${time}`, { target: post }) ?? ''
  const aside = element('button', { type: 'button', class: 'quiet' }, 'Set aside')
  aside.onclick = () => {
    localStorage.setItem(asideKey(report), 'yes')
    changed()
  }
  const { title, text = '', author } = about?.content ?? {}
  return element(
    'li',
    { class: 'report' },
    element(
      'p',
      {},
      element('bdi', { class: 'name' }, reporter.handle),
      ': ',
      element(unreadable ? 'i' : 'bdi', {}, unreadable ?? reason),
    ),
    element(
      'p',
      { class: 'note', dir: 'auto' },
      element('a', { href: `${pageInfo.base}/posts/${post}` }, `${author?.handle} wrote`),
      ` ${excerpt(title || text, 300)}`,
    ),
    element(
      'div',
      { class: 'post-actions roomy' },
      element('span', { class: 'soft' }, dated(time)),
      aside,
      element('details', { class: 'fold' }, element('summary', {}, 'Remove'), form),
    ),
  )
}
