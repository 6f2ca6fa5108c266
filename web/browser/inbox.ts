import { type Message, readMessages } from '../../member-client/social/messages.ts'
import { listOf } from '../../protocol/community/describe-actions.ts'
import type { CommunityView } from '../../protocol/community/view.ts'
import type { Did } from '../../protocol/did.ts'
import { dated, element, formFrom } from './elements.ts'
import { participant } from './session.ts'

const pageSize = 50

/** Decrypts the latest messages, and sorts them into conversations. A conversation stays put while someone types in it. */
export function createInbox(panel: HTMLElement): () => Promise<void> {
  const held = new Map<string, Message>()
  const lists = new Map<string, HTMLElement>()
  const cards = element('div', { class: 'stack' })
  const none = element('div', { class: 'empty' }, element('strong', {}, 'No messages yet'))
  const more = element('button', { type: 'button' }, 'Earlier messages')
  let older: string | undefined

  const read = async (after?: string): Promise<void> => {
    const self = await participant()
    const view = self.community.view()
    const { items, next } = await readMessages(self, { after, limit: pageSize })
    if (after !== undefined || held.size === 0) older = next
    const news = items.filter(({ id }) => !held.has(id))
    for (const message of after === undefined ? news.toReversed() : news) {
      held.set(message.id, message)
      const names = partnersIn(message, self.identity.did, view)
      const key = names.join(' ')
      const list = lists.get(key) ?? element('ol', { class: 'conversation', 'aria-live': 'polite' })
      if (!lists.has(key)) cards[after === undefined ? 'prepend' : 'append'](card(names, list))
      lists.set(key, list)
      list[after === undefined ? 'append' : 'prepend'](bubble(message, self.identity.did, view))
    }
    if (!cards.isConnected) panel.replaceChildren(none, cards, more)
    none.hidden = held.size > 0
    more.hidden = older === undefined
  }
  more.onclick = () => read(older).catch(() => more.replaceChildren('That failed. Try again'))
  return () => read()
}

function partnersIn({ from, to }: Message, self: Did, view: CommunityView): string[] {
  const others = [...new Set([from, ...to])].filter((did) => did !== self)
  return (others.length > 0 ? others : [self]).map((did) => view.nameOf(did)).sort()
}

function card(names: readonly string[], list: HTMLElement): HTMLElement {
  const answer = formFrom('answer', `answer-${names.join('-')}`, { to: names.join(' ') })
  return element('section', { class: 'card' }, element('h2', {}, `With ${listOf(names)}`), list, answer ?? '')
}

function bubble({ from, time, text, unreadable }: Message, self: Did, view: CommunityView): HTMLElement {
  return element(
    'li',
    { class: from === self ? 'bubble own' : 'bubble', dir: 'auto' },
    text ?? element('i', {}, `This message cannot be read here. ${unreadable}`),
    element('small', {}, `${view.nameOf(from)}, ${dated(time)}`),
  )
}
