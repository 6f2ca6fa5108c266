import { deviceKeys } from '../../../member-client/identity.ts'
import {
  type Edit,
  ensureIdentity,
  findIdentity,
  updateIdentity,
  withNewDevice,
  withVotingKey,
} from '../../../member-client/identity-changes.ts'
import { generatePhrase, recoveryKey } from '../../../member-client/recovery.ts'
import { normaliseHandle } from '../../../protocol/community/input.ts'
import type { Did } from '../../../protocol/did.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import {
  type DeviceKeys,
  formatDeviceCode,
  keysNamed,
  parseDeviceCode,
  withoutKeys,
} from '../../../protocol/identity/edits.ts'
import { deviceLabel, deviceOf, generateDevice } from '../client/device.ts'
import { member } from '../client/member.ts'
import { send } from '../client/send.ts'
import { access, become, me, withView } from '../client/session.ts'
import { type StoredDevice, storedIdentity, waitingDevice } from '../client/store.ts'
import { walletSigner } from '../client/wallet.ts'
import { element } from '../elements.ts'
import { pageInfo } from '../page-info.ts'
import { faultIn } from './explain.ts'
import type { FormHandler, Submission } from './handler.ts'

/** It lives as long as the page, and is stored nowhere. */
let newPhrase: string | undefined

export function showPhrase(panel: HTMLElement): void {
  newPhrase ??= generatePhrase()
  panel.replaceChildren(...newPhrase.split(' ').map((word) => element('li', {}, word)))
}

export async function showDeviceCode(panel: HTMLElement): Promise<void> {
  const code = formatDeviceCode(publicSide(await newDevice()))
  panel.replaceChildren(
    element('code', {}, code),
    element('button', { type: 'button', class: 'small', 'data-copy': code }, 'Copy'),
  )
}

async function newDevice(): Promise<StoredDevice> {
  const device = (await waitingDevice.get()) ?? (await generateDevice())
  await waitingDevice.set(device)
  return device
}

function publicSide(device: StoredDevice): DeviceKeys {
  return deviceKeys(deviceLabel(), deviceOf(device))
}

async function register(): Promise<void> {
  const device = await newDevice()
  // Without a registry the key is the identity, and no phrase can bring it back.
  if (pageInfo.registry === undefined) return become({ ...device, did: `did:key:${device.signing.publicKey}` })
  const did = await ensureIdentity(access, pageInfo.registry, recoveryKey(newPhrase ?? ''), publicSide(device))
  await become({ ...device, did })
}

async function change({ text }: Submission, edit: Edit, did?: Did): Promise<void> {
  const recovery = recoveryKey(text('phrase'))
  try {
    await updateIdentity(access, did ?? (await me()).did, recovery, edit)
  } catch (error) {
    if (error instanceof ForaError && error.code === 'wrong_key')
      throw faultIn('phrase', 'it belongs to another account')
    throw error
  }
}

export const identityForms = {
  async join({ text }) {
    if ((await storedIdentity.get()) === undefined) await register()
    await member().join({ handle: text('handle'), note: text('note') })
    return { go: '' }
  },

  async signIn(submission) {
    const did = await findIdentity(access, pageInfo.registry ?? '', recoveryKey(submission.text('phrase')).publicKey)
    const device = await newDevice()
    await change(submission, withNewDevice(publicSide(device)), did)
    await become({ ...device, did })
    return { go: '' }
  },

  /** On the new device, once another has approved its code. */
  async finishLink({ text }) {
    const handle = normaliseHandle(text('handle'))
    const named = await withView((view) => view.memberByHandle(handle))
    if (named === undefined) throw faultIn('handle', `nobody here is called ${quoted(handle)}`)
    const device = await newDevice()
    if (!(await access.members.member(named.did)).authentication.includes(device.signing.publicKey)) {
      throw new ForaError(
        'forbidden',
        'not_linked',
        `The code has not been approved for ${handle} yet. Do that on the other device first.`,
      )
    }
    await become({ ...device, did: named.did })
    return { go: '' }
  },

  async addDevice(submission) {
    const device = parseDeviceCode(submission.text('code'))
    await change(submission, withNewDevice(device))
    return { say: 'Approved. Now finish on the other device.' }
  },

  async removeDevice(submission) {
    const { did, device } = await me()
    const { stored } = await access.members.member(did)
    const keys = stored?.document ? keysNamed(stored.document, submission.text('label')) : []
    await change(submission, {
      change: (document) => withoutKeys(document, keys),
      compromised: submission.text('stolen') ? keys : [],
    })
    if (keys.includes(device.publicKey)) await become(undefined)
    return { say: 'Removed.' }
  },

  async addWallet(submission) {
    const { publicKey } = await walletSigner()
    await change(submission, withVotingKey(publicKey, 'Wallet'))
    return { say: 'Your wallet can now sign your ballots.' }
  },

  /** Where ballots are checked against one registered key, this makes it this browser's. */
  async voteHere() {
    await send({ replace_key: { key: (await me()).device.publicKey } })
  },

  async signOut() {
    await become(undefined)
    sessionStorage.clear()
    return { go: '' }
  },
} satisfies Record<string, FormHandler>
