import { createStore, get, set } from 'idb-keyval'
import type { Identity } from '../../../member-client/identity.ts'
import type { Handover } from '../../../protocol/direct-messages/handover.ts'
import { pageInfo } from '../page-info.ts'

const store = createStore('fora-messages', 'handovers')

const keyOf = ({ agreement }: Identity): string => `${pageInfo.community} ${agreement.publicKey}`

/** The messages from before this device was linked, still sealed to it. */
export function handedOver(identity: Identity): Promise<Handover | undefined> {
  return get(keyOf(identity), store)
}

export function keepHandover(identity: Identity, handover: Handover): Promise<void> {
  return set(keyOf(identity), handover, store)
}
