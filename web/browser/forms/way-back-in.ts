import { ensureIdentity } from '../../../member-client/identity-changes.ts'
import { recoveryKey } from '../../../member-client/recovery.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { checkedWords } from '../checked-words.ts'
import { newDevice, publicSide } from '../client/device.ts'
import { forgetNewPhrase, newPhrase } from '../client/new-phrase.ts'
import { createPasskey } from '../client/passkey.ts'
import { access, become } from '../client/session.ts'
import { storedIdentity } from '../client/store.ts'
import { pageInfo } from '../page-info.ts'
import type { Submission } from './handler.ts'

/** Kept for another try, which must not make another passkey. */
let passkeyPhrase: string | undefined

/** Makes an account, with the way back in that the form's `WayBackIn` was given, unless this browser has one. */
export async function ensureAccount(submission: Submission): Promise<void> {
  if ((await storedIdentity.get()) !== undefined) return
  const device = await newDevice()
  // Without a registry the key is the identity, and no phrase can bring it back.
  if (pageInfo.registry === undefined) return become({ ...device, did: `did:key:${device.signing.publicKey}` })
  const recovery = recoveryKey(await savedPhrase(submission))
  await become({ ...device, did: await ensureIdentity(access, pageInfo.registry, recovery, publicSide(device)) })
  forgetNewPhrase()
}

async function savedPhrase({ data, text }: Submission): Promise<string> {
  if (text('way') === 'passkey') {
    passkeyPhrase ??= await createPasskey(text('handle') || 'Fora')
    return passkeyPhrase
  }
  const refuse = (message: string): ForaError => new ForaError('invalid', 'not_saved', message)
  if (!text('saved')) throw refuse('Write the twelve words down or print them, then tick the box under them.')
  const [words, typed] = [newPhrase().split(' '), data.getAll('phrase')]
  const wrong = checkedWords.find((place, index) => `${typed[index]}`.trim().toLowerCase() !== words[place - 1])
  if (wrong !== undefined) throw refuse(`Word ${wrong} is not right. Untick the box to see the words again.`)
  return newPhrase()
}
