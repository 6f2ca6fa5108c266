import type { HeldLink } from '../../../member-client/invitations/held.ts'
import { type InvitationStatus, invitationUrl } from '../../../protocol/community/invitations.ts'
import { heldLinks } from '../client/invitations.ts'
import { element, formFrom } from '../elements.ts'
import { pageInfo } from '../page-info.ts'
import { communityName, printSheet } from '../print.ts'

/** One of the viewer's links, as the host writes it on the page. */
export interface OwnLink {
  readonly key: string
  readonly status: InvitationStatus | 'waiting'
  /** The handle of who used it. */
  readonly member?: string
}

type Link = OwnLink & Partial<HeldLink> & { readonly url?: string }

export function ownLinks(): OwnLink[] {
  return JSON.parse(document.querySelector<HTMLElement>('[data-links]')?.dataset.links ?? '[]')
}

const statusWords = {
  unused: 'Unused',
  waiting: 'Waits for a decision',
  revoked: 'Revoked',
  expired: 'Expired',
  used: 'Joined',
}

export function createInvitationList(panel: HTMLElement): () => Promise<void> {
  let drawn: string | undefined
  return async () => {
    const held = new Map((await heldLinks(pageInfo.community)).map((link) => [link.key, link]))
    const links = ownLinks().map((link): Link => {
      const { code } = held.get(link.key) ?? {}
      const url = code && link.status === 'unused' ? invitationUrl(location.origin + pageInfo.base, code) : undefined
      return { ...held.get(link.key), ...link, url }
    })
    if (drawn === JSON.stringify(links)) return
    drawn = JSON.stringify(links)
    const usable = links.filter(({ url }) => url !== undefined)
    panel.replaceChildren(usable.length > 0 ? tools(usable) : '', element('ol', { class: 'rows' }, ...links.map(row)))
  }
}

function tools(links: readonly Link[]): HTMLElement {
  const button = (label: string, onclick: () => unknown): HTMLElement =>
    Object.assign(element('button', { type: 'button' }, label), { onclick })
  const text = links.map(({ name, email, url }) => [name ?? email, url].filter(Boolean).join(': ')).join('\n')
  return element(
    'div',
    { class: 'post-actions roomy' },
    element('button', { type: 'button', 'data-copy': text }, 'Copy all'),
    button('Print as QR codes', () => print(links)),
    button('Download', () => download(links)),
  )
}

function row({ key, status, member, name, email, mailed, url }: Link, index: number): HTMLElement {
  const words = member ? `Joined as ${member}` : mailed && status === 'unused' ? 'Emailed' : statusWords[status]
  const elsewhere = status === 'unused' && url === undefined
  return element(
    'li',
    { class: 'stack invitation-row' },
    element(
      'p',
      { class: 'meta' },
      element('bdi', { class: 'name' }, name ?? email ?? `Link ${index + 1}`),
      name && email ? element('bdi', {}, email) : '',
      element('span', { class: member ? 'badge good' : 'badge' }, words),
    ),
    elsewhere ? element('p', { class: 'soft' }, 'Made on another device. Replace it to get a link here.') : '',
    status !== 'unused'
      ? ''
      : element(
          'div',
          { class: 'post-actions roomy' },
          url ? element('button', { type: 'button', class: 'small', 'data-copy': url }, 'Copy link') : '',
          formFrom('change-link', `reissue-${key}`, { key }) ?? '',
        ),
  )
}

async function print(links: readonly Link[]): Promise<void> {
  const { qrCode } = await import('../qr.ts')
  const cards = links.map(({ name, url = '' }) =>
    element(
      'div',
      {},
      element('b', { dir: 'auto' }, name ?? 'For one person'),
      qrCode(url, 'Invitation link'),
      element('p', {}, `Scan to join ${communityName()}. It works once.`),
      element('small', {}, url),
    ),
  )
  printSheet('invitation-sheet', ...cards)
}

async function download(links: readonly Link[]): Promise<void> {
  const { stringify } = await import('csv-stringify/browser/esm/sync')
  const rows = links.map(({ name = '', email = '', url }) => ({ name, email, link: url }))
  const href = URL.createObjectURL(
    new Blob([stringify(rows, { header: true, bom: true, escape_formulas: true })], { type: 'text/csv' }),
  )
  element('a', { href, download: 'invitations.csv' }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
