// IndexedDB can hold a key that scripts may use but never read.
import { createStore, del, get, set } from 'idb-keyval'
import { pageInfo } from '../page-info.ts'

export interface StoredDevice {
  readonly version: 1
  readonly signing: { readonly publicKey: string; readonly privateKey: CryptoKey }
  readonly agreement: { readonly publicKey: string; readonly privateKey: CryptoKey }
}

export interface StoredIdentity extends StoredDevice {
  readonly did: string
}

interface Slot<Value> {
  get(): Promise<Value | undefined>
  set(value: Value): Promise<void>
  clear(): Promise<void>
}

const store = createStore('fora', 'keys')

function slot<Value>(name: string): Slot<Value> {
  return { get: () => get(name, store), set: (value) => set(name, value, store), clear: () => del(name, store) }
}

/** One for each registry, so that a member is the same person in all of a host's communities that share it. */
export const storedIdentity: Slot<StoredIdentity> = slot(`identity ${pageInfo.registry ?? pageInfo.community}`)

/** Keys that no identity lists yet. */
export const waitingDevice: Slot<StoredDevice> = slot(`device ${pageInfo.registry ?? pageInfo.community}`)

/** In the demo: an account that was made in this browser, while it acts as someone else. */
export const ownIdentity: Slot<StoredIdentity> = slot(`own ${pageInfo.registry ?? pageInfo.community}`)
