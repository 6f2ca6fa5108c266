// Everything that needs a member's keys.
import './no-eval.ts'
import { noticeFollowedLink } from './client/followed-link.ts'
import { element } from './elements.ts'
import { demoForms } from './forms/demo.ts'
import { explain } from './forms/explain.ts'
import { foundingForms, resumeFounding } from './forms/founding.ts'
import { governanceForms } from './forms/governance.ts'
import { identityForms } from './forms/identity.ts'
import { invitationForms } from './forms/invitations.ts'
import { joiningForms } from './forms/joining.ts'
import { moderationForms } from './forms/moderation.ts'
import { notificationForms } from './forms/notifications.ts'
import { describePictures } from './forms/pictures.ts'
import { preview } from './forms/proposal-form.ts'
import { socialForms } from './forms/social.ts'
import { createInbox } from './panels/direct-messages.ts'
import { createInvitationList } from './panels/invitations.ts'
import { createNotificationList, createSubscriptions, createUnreadCount } from './panels/notifications.ts'
import { createReports } from './panels/reports.ts'
import { createUnreadDot } from './panels/unread.ts'
import { offerWays, showDeviceCode, showIfPasskeys, takeDeviceCode } from './panels/way-back-in.ts'

export { explain }

/** By the name in a form's `data-form`. */
export const handlers = {
  ...identityForms,
  ...joiningForms,
  ...foundingForms,
  ...governanceForms,
  ...invitationForms,
  ...socialForms,
  ...moderationForms,
  ...notificationForms,
  ...demoForms,
}

export type FormName = keyof typeof handlers

type Draw = () => unknown

/** Draws a panel until that has worked once. */
const once =
  (draw: (panel: HTMLElement) => unknown) =>
  (panel: HTMLElement): Draw => {
    let isDrawn = false
    return async () => {
      if (!isDrawn) await draw(panel)
      isDrawn = true
    }
  }

/** The parts of pages that only the browser can fill, by the name in their `data-panel`. */
const panels = {
  followedLink: once(noticeFollowedLink),
  wayBackIn: once(offerWays),
  passkeys: once(showIfPasskeys),
  scannedCode: once(takeDeviceCode),
  deviceCode: once(showDeviceCode),
  founding: once(resumeFounding),
  preview: once(preview),
  pictures: once(describePictures),
  messages: createInbox,
  invitations: createInvitationList,
  reports: createReports,
  unread: createUnreadDot,
  unreadCount: createUnreadCount,
  notifications: createNotificationList,
  subscriptions: createSubscriptions,
} satisfies Record<string, (panel: HTMLElement) => Draw>

export type PanelName = keyof typeof panels

const drawers = new WeakMap<Element, Draw>()

async function drawPanels(): Promise<void> {
  for (const panel of document.querySelectorAll<HTMLElement>('[data-panel]')) {
    const draw = drawers.get(panel) ?? panels[panel.dataset.panel as PanelName](panel)
    drawers.set(panel, draw)
    panel.querySelector(':scope > .failed')?.remove()
    try {
      await draw()
    } catch (error) {
      panel.querySelector(':scope > .soft')?.remove()
      panel.prepend(element('p', { class: 'outcome failed' }, explain(error).message))
    }
  }
}

/** Draws the panels now, and again, one round at a time, whenever the page has been brought up to date. */
export function tendPanels(): Promise<void> {
  let round = drawPanels()
  document.addEventListener('refreshed', () => {
    round = round.then(drawPanels)
  })
  return round
}
