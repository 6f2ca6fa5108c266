import { ForaError } from '../../../protocol/errors.ts'
import { frequencySchema } from '../../../protocol/notifications.ts'
import { deviceLabel } from '../client/device.ts'
import { notifications } from '../client/notifications.ts'
import { subscribeToPush } from '../client/push.ts'
import { faultIn } from './explain.ts'
import type { FormHandler } from './handler.ts'

export const notificationForms = {
  async subscribeMail({ text }) {
    const host = await notifications()
    const { subscriptions } = await host
      .subscribeMail(text('address'), frequencySchema.parse(text('frequency')))
      .catch((error) => {
        throw error instanceof ForaError && error.code === 'invalid_email' ? faultIn('address', error.message) : error
      })
    const isConfirmed = subscriptions.some(({ medium, confirmed }) => medium === 'mail' && confirmed)
    return { say: isConfirmed ? 'Saved.' : 'Now open the link in the mail called “Confirm your address”.' }
  },

  async subscribePush({ text }) {
    const device = await subscribeToPush(async () => (await (await notifications()).settings()).pushKey)
    await (await notifications()).subscribePush(device, deviceLabel(), frequencySchema.parse(text('frequency')))
    return { say: 'Push is on for this device.' }
  },

  async unsubscribe({ text }) {
    await (await notifications()).unsubscribe(Number(text('subscription')))
  },
} satisfies Record<string, FormHandler>
