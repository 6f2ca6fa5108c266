import { type Message, readMessages } from '../../../member-client/social/direct-messages.ts'
import type { Participant } from '../../../member-client/social/participant.ts'
import { listOf } from '../../../protocol/community/describe-actions.ts'
import type { Paged } from '../../../protocol/objects/answers.ts'
import { handedOver } from '../client/handed-over.ts'
import { asMember } from '../client/session.ts'
import { element, formFrom } from '../elements.ts'
import { dated } from '../times.ts'
import { markRead } from './unread.ts'

const pageSize = 50

interface NamedMessage extends Message {
  readonly sender: string
  /** Everyone else in the conversation. */
  readonly partners: readonly string[]
  readonly isOwn: boolean
}

/** Decrypts the latest messages, and sorts them into conversations. A conversation stays put while someone types in it. */
export function createInbox(panel: HTMLElement): () => Promise<void> {
  const held = new Set<string>()
  const lists = new Map<string, HTMLElement>()
  const cards = element('div', { class: 'stack' })
  const none = element('div', { class: 'empty' }, element('strong', {}, 'No messages yet'))
  const more = element('button', { type: 'button' }, 'Earlier messages')
  let older: string | undefined

  const read = async (after?: string): Promise<void> => {
    const { items, next } = await asMember((self) => readPage(self, after))
    if (after !== undefined || held.size === 0) older = next
    const news = items.filter(({ id }) => !held.has(id))
    for (const message of after === undefined ? news.toReversed() : news) {
      held.add(message.id)
      const key = message.partners.join(' ')
      const list = lists.get(key) ?? element('ol', { class: 'conversation', 'aria-live': 'polite' })
      if (!lists.has(key)) cards[after === undefined ? 'prepend' : 'append'](card(message.partners, list))
      lists.set(key, list)
      list[after === undefined ? 'append' : 'prepend'](bubble(message))
    }
    if (!cards.isConnected) panel.replaceChildren(none, cards, more)
    markRead(items[0]?.time ?? 0)
    none.hidden = held.size > 0
    more.hidden = older === undefined
  }
  more.onclick = () => read(older).catch(() => more.replaceChildren('That failed. Try again'))
  return () => read()
}

async function readPage(self: Participant, after?: string): Promise<Paged<NamedMessage>> {
  const { did } = self.identity
  const view = self.community.view()
  const page = await readMessages(self, { after, limit: pageSize }, await handedOver(self.identity))
  const items = page.items.map((message) => {
    const nameOf = (other: string): string => message.addresses?.[other] ?? view.nameOf(other)
    const others = [...new Set([message.from, ...message.to])].filter((other) => other !== did)
    const partners = (others.length > 0 ? others : [did]).map(nameOf).sort()
    return { ...message, partners, sender: nameOf(message.from), isOwn: message.from === did }
  })
  return { ...page, items }
}

function card(names: readonly string[], list: HTMLElement): HTMLElement {
  const answer = formFrom('answer', `answer-${names.join('-')}`, { to: names.join(' ') })
  return element('section', { class: 'card' }, element('h2', {}, `With ${listOf(names)}`), list, answer ?? '')
}

function bubble({ sender, isOwn, time, text, unreadable }: NamedMessage): HTMLElement {
  return element(
    'li',
    { class: isOwn ? 'bubble own' : 'bubble', dir: 'auto' },
    text ?? element('i', {}, `This message cannot be read here. ${unreadable}`),
    element('small', {}, `${sender}, ${dated(time)}`),
  )
}
