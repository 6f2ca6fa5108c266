import type { SentMessages } from '../../../member-client/sent-messages.ts'

const prefix = 'sent 1 '

/** They outlast a reload and the tab, so that a member who asks again later is not counted twice. */
export const sentMessages: SentMessages = {
  list: () =>
    Object.keys(localStorage)
      .filter((key) => key.startsWith(prefix))
      .flatMap((key) => JSON.parse(localStorage.getItem(key) ?? '[]')),
  add: (message) => localStorage.setItem(prefix + message.signature, JSON.stringify(message)),
  remove: ({ signature }) => localStorage.removeItem(prefix + signature),
}
