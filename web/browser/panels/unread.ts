// The dot on the link to the messages. What has been read is this browser's own note.
import { HostCalls } from '../../../member-client/social/host-calls.ts'
import { objectPageSchema } from '../../../protocol/objects/answers.ts'
import { verifyObject } from '../../../protocol/objects/signed-object.ts'
import { PartialCommunity } from '../client/partial-community.ts'
import { access, me } from '../client/session.ts'
import { element } from '../elements.ts'
import { drawnFor, pageInfo } from '../page-info.ts'

/** Every new post redraws the page, and few of them are messages. */
const restMs = 15_000

const readKey = (): string => `read ${pageInfo.community} ${drawnFor()}`
const readUntil = (): number => Number(localStorage.getItem(readKey()))

export function markRead(time: number): void {
  localStorage.setItem(readKey(), `${Math.max(time, readUntil())}`)
}

export function createUnreadDot(panel: HTMLElement): () => Promise<void> {
  let asked = Number.NEGATIVE_INFINITY
  return async () => {
    if (performance.now() - asked < restMs) return
    asked = performance.now()
    if (await hasUnread().catch(() => false)) {
      panel.replaceChildren(element('span', { class: 'dot' }), element('span', { class: 'unseen' }, ', some new'))
    } else panel.replaceChildren()
  }
}

async function hasUnread(): Promise<boolean> {
  const identity = await me()
  const host = new HostCalls(new PartialCommunity(access, pageInfo.community), location.origin)
  const { items } = await host.json('inbox', objectPageSchema, { as: identity, query: { limit: 1 } })
  return items
    .map((item) => verifyObject(item))
    .some(({ author, published }) => author !== identity.did && published > readUntil())
}
