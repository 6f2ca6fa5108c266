import {
  type Edit,
  findIdentity,
  readControlled,
  updateIdentity,
  withNewDevice,
  withVotingKey,
} from '../../../member-client/identity-changes.ts'
import { parsePhrase, recoveryKey } from '../../../member-client/recovery.ts'
import { collectHandover, handOver } from '../../../member-client/social/handover.ts'
import { normaliseHandle } from '../../../protocol/community/input.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { keysNamed, parseDeviceCode, unusedLabel, withKey, withoutKeys } from '../../../protocol/identity/edits.ts'
import { newDevice, publicSide } from '../client/device.ts'
import { handedOver, keepHandover } from '../client/handed-over.ts'
import { createPasskey, openPasskey } from '../client/passkey.ts'
import { send } from '../client/send.ts'
import { access, asMember, become, me, withView } from '../client/session.ts'
import { walletSigner } from '../client/wallet.ts'
import { pageInfo } from '../page-info.ts'
import { printRecoverySheet } from '../panels/way-back-in.ts'
import { faultIn } from './explain.ts'
import type { FormHandler, Submission } from './handler.ts'

/** The words that were typed, or else a passkey's. */
async function phraseIn({ text }: Submission): Promise<string> {
  return text('phrase') === '' ? openPasskey() : parsePhrase(text('phrase'))
}

async function ownPhrase(submission: Submission): Promise<string> {
  const phrase = await phraseIn(submission)
  await readControlled(access, (await me()).did, recoveryKey(phrase)).catch((error) => {
    throw error instanceof ForaError && error.code === 'wrong_phrase'
      ? faultIn('phrase', 'it belongs to another account')
      : error
  })
  return phrase
}

async function change(phrase: string, edit: Edit): Promise<void> {
  await updateIdentity(access, (await me()).did, recoveryKey(phrase), edit)
}

export const identityForms = {
  async signIn(submission) {
    const recovery = recoveryKey(await phraseIn(submission))
    const did = await findIdentity(access, pageInfo.registry ?? '', recovery.publicKey).catch((error) => {
      if (!(error instanceof ForaError && error.code === 'unknown_phrase')) throw error
      const way = submission.text('phrase') ? 'recovery phrase' : 'passkey'
      throw new ForaError('notFound', error.code, `No account here has that ${way}. It may have been replaced.`)
    })
    const device = await newDevice()
    await updateIdentity(access, did, recovery, withNewDevice(publicSide(device)))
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
    // Being signed in does not wait on it: a host of an earlier release keeps no handovers.
    await asMember(async (self) => keepHandover(self.identity, await collectHandover(self))).catch(() => {})
    return { go: '' }
  },

  async addDevice(submission) {
    const device = parseDeviceCode(submission.text('code'))
    const phrase = await ownPhrase(submission)
    // First, so that the other device finds the messages as soon as it can sign in.
    const messages = await asMember(async (self) =>
      handOver(self, device.agreement, await handedOver(self.identity)),
    ).then(
      (isWhole) => (isWhole ? 'Your messages come along.' : 'Your newest messages come along.'),
      () => 'Your past messages could not be sent along.',
    )
    await change(phrase, withNewDevice(device))
    return { say: `Approved. Now finish on the other device. ${messages}` }
  },

  async addPasskey(submission) {
    const phrase = await ownPhrase(submission)
    const added = await createPasskey(submission.text('handle') || 'Fora')
    const { publicKey } = recoveryKey(added)
    const label = `Passkey at ${location.hostname}`.slice(0, 56)
    await change(phrase, {
      change: (document) => withKey(document, publicKey, unusedLabel(document, label), ['capability_invocation']),
    })
    // A registry finds an account by the keys that have signed for it.
    await change(added, { change: (document) => document })
    return { say: 'The passkey can now sign you in.' }
  },

  async printSheet(submission) {
    printRecoverySheet(await ownPhrase(submission))
  },

  async removeDevice(submission) {
    const { did, device } = await me()
    const { stored } = await access.members.member(did)
    const keys = stored?.document ? keysNamed(stored.document, submission.text('label')) : []
    await change(await ownPhrase(submission), {
      change: (document) => withoutKeys(document, keys),
      compromised: submission.text('stolen') ? keys : [],
    })
    if (keys.includes(device.publicKey)) await become(undefined)
    return { say: 'Removed.' }
  },

  async addWallet(submission) {
    const { publicKey } = await walletSigner()
    await change(await ownPhrase(submission), withVotingKey(publicKey, 'Wallet'))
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
