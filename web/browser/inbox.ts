import { type Message, readMessages } from '../../member-client/social/messages.ts'
import { listOf } from '../../protocol/community/describe-actions.ts'
import { dated, element } from './elements.ts'
import { participant } from './session.ts'

const pageSize = 50

/** Decrypts the latest messages, and sorts them into conversations. */
export function createInbox(panel: HTMLElement): () => Promise<void> {
  const held = new Map<string, Message>()
  let older: string | undefined

  const read = async (after?: string): Promise<void> => {
    const self = await participant()
    const { items, next } = await readMessages(self, { after, limit: pageSize })
    const hasNews = items.some(({ id }) => !held.has(id))
    if (after !== undefined || held.size === 0) older = next
    for (const message of items) held.set(message.id, message)
    if (!hasNews && after === undefined && held.size > 0 && panel.querySelector('.conversation')) return

    const view = self.community.view()
    const conversations = new Map<string, Message[]>()
    for (const message of [...held.values()].sort((a, b) => b.time - a.time)) {
      const others = [...new Set([message.from, ...message.to])].filter((did) => did !== self.identity.did)
      const names = (others.length > 0 ? others : [message.from])
        .map((did) => view.nameOf(did))
        .sort()
        .join(', ')
      conversations.set(names, [message, ...(conversations.get(names) ?? [])])
    }
    const bubble = ({ from, time, text, unreadable }: Message): HTMLElement =>
      element(
        'li',
        { class: from === self.identity.did ? 'bubble own' : 'bubble', dir: 'auto' },
        text ?? element('i', {}, `This message cannot be read here. ${unreadable}`),
        element('small', {}, `${view.nameOf(from)}, ${dated(time)}`),
      )
    const cards = [...conversations].map(([names, messages]) =>
      element(
        'section',
        { class: 'card' },
        element(
          'div',
          { class: 'card-head' },
          element('h2', {}, `With ${listOf(names.split(', '))}`),
          answerButton(names),
        ),
        element('ol', { class: 'conversation' }, ...messages.map(bubble)),
      ),
    )
    const more = element('button', { type: 'button' }, 'Earlier messages')
    more.onclick = () => read(older).catch(() => more.replaceChildren('That failed. Try again'))
    const none = element('div', { class: 'empty' }, element('strong', {}, 'No messages yet'))
    panel.replaceChildren(...(cards.length > 0 ? cards : [none]), ...(older === undefined ? [] : [more]))
  }
  return () => read()
}

function answerButton(names: string): HTMLElement {
  const button = element('button', { type: 'button', class: 'small', 'aria-label': `Answer ${names}` }, 'Answer')
  button.onclick = () => {
    const fields = document.querySelector<HTMLFormElement>('form[data-act="message"]')?.elements
    const [to, text] = ['to', 'text'].map((name) => fields?.namedItem(name) as HTMLInputElement | undefined)
    if (to !== undefined) to.value = names
    to?.dispatchEvent(new Event('input', { bubbles: true }))
    text?.focus()
  }
  return button
}
