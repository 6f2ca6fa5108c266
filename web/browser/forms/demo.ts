import type { DeviceSecrets } from '../../../member-client/identity.ts'
import { importDevice } from '../client/device.ts'
import { become } from '../client/session.ts'
import { ownIdentity, type StoredIdentity, storedIdentity } from '../client/store.ts'
import type { FormHandler } from './handler.ts'

async function borrow(did: string): Promise<StoredIdentity> {
  const secrets = await fetch(`/demo/secrets?member=${encodeURIComponent(did)}`)
  return { ...(await importDevice((await secrets.json()) as DeviceSecrets)), did }
}

export const demoForms = {
  /** Whoever joins the demo will want to admit themselves as an officer, and then come back. */
  async actAs({ form, text }) {
    const [chosen, current, own] = [text('member'), await storedIdentity.get(), await ownIdentity.get()]
    const next = chosen === 'own' ? own : chosen === '' ? undefined : await borrow(chosen)
    const isOwn = current && !form.querySelector(`[value="${CSS.escape(current.did)}"]`)
    if (isOwn) await ownIdentity.set(current)
    else if (chosen === 'own') await ownIdentity.clear()
    await become(next)
    location.reload()
  },
} satisfies Record<string, FormHandler>
