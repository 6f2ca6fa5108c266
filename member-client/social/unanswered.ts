// A host may have stored an object although its answer never came. Signed anew, it would be a second post.
import { bytesToHex } from '@noble/hashes/utils.js'
import { limits } from '../../protocol/limits.ts'
import type { ObjectId } from '../../protocol/objects/ids.ts'
import { portableDigest } from '../../protocol/objects/proof.ts'
import { parseObject, type SignedObject } from '../../protocol/objects/signed-object.ts'
import type { Participant, Unanswered, UnansweredStore } from './participant.ts'

export interface Attempt {
  /** What an attempt to say the same sent, if no host has answered for it. */
  readonly earlier?: SignedObject
  keep(object: SignedObject): void
  forget(): void
}

const mostKept = 8
const inMemory = new WeakMap<object, readonly Unanswered[]>()

/** Without an `intent` nothing is kept: of most kinds of statement only the last word holds anyway. */
export function attemptAt(participant: Participant, meant: unknown): Attempt {
  if (meant === undefined) return { keep() {}, forget() {} }
  const { community, identity } = participant
  const store = storeOf(participant)
  const intent = bytesToHex(portableDigest(JSON.stringify([community.did, identity.device.publicKey, meant])))
  const others = (): Unanswered[] => live(store).filter((each) => each.intent !== intent)
  const earlier = live(store).find((each) => each.intent === intent)
  return {
    earlier: earlier && objectIn(earlier),
    keep: ({ activity }) => store.write([...others(), { intent, activity }].slice(-mostKept)),
    forget: () => store.write(others()),
  }
}

/** For a post that did arrive, and that its author has deleted since. */
export function forgetAttempt(participant: Participant, id: ObjectId): void {
  const store = storeOf(participant)
  if (store.read().length > 0) store.write(live(store).filter((each) => objectIn(each).id !== id))
}

function objectIn({ activity }: Unanswered): SignedObject {
  return parseObject(activity).object
}

function live(store: UnansweredStore): Unanswered[] {
  return store.read().filter((each) => objectIn(each).published > Date.now() - limits.retrySeconds.value * 1000)
}

function storeOf({ unanswered, identity: { device } }: Participant): UnansweredStore {
  return unanswered ?? { read: () => inMemory.get(device) ?? [], write: (all) => inMemory.set(device, all) }
}
