// A community whose state a test writes directly, for testing posts at sizes and in orders that votes are too slow for.
import { createHash, createPrivateKey, sign } from 'node:crypto'
import type { Ban, CommunityRecords } from '../../../protocol/community/records.ts'
import { banKey, CommunityView } from '../../../protocol/community/view.ts'
import { encodeMultikey, type Signer, signerFromSecret } from '../../../protocol/keys.ts'
import { chainEntries, type LogEntry, logStart } from '../../../protocol/log.ts'
import { MemoryRecords } from '../../../protocol/memory-records.ts'
import { factsOf, type SigningKeys } from '../../../protocol/objects/facts.ts'
import { signObject } from '../../../protocol/objects/signed-object.ts'
import type { Draft, Statement } from '../../../protocol/objects/statements.ts'
import type { Fold } from '../../../protocol/records.ts'

export const communityDid = 'did:fora:test-1:wasm14hj2tavq8fpesdwxxcu44rty3hh90vhujrvcmstl4zr3txmfvw9s0phg4d'

/** Signs with node:crypto, which is many times faster than the portable signer. */
export function keyOf(seed: string): Signer {
  const secret = createHash('sha256').update(seed).digest()
  const header = Buffer.from('302e020100300506032b657004220420', 'hex')
  const privateKey = createPrivateKey({ key: Buffer.concat([header, secret]), format: 'der', type: 'pkcs8' })
  return {
    publicKey: signerFromSecret('ed25519', secret).publicKey,
    sign: async (bytes) => sign(null, bytes, privateKey),
  }
}

/** As a browser makes one. */
export async function agreementKey() {
  const pair = (await crypto.subtle.generateKey('X25519', false, ['deriveBits'])) as CryptoKeyPair
  const bytes = new Uint8Array(await crypto.subtle.exportKey('raw', pair.publicKey))
  return { publicKey: encodeMultikey({ type: 'x25519', bytes }), privateKey: pair.privateKey, pair }
}

type Kind = keyof CommunityRecords

export type Person = ReturnType<ScriptedCommunity['person']>

type Options = Partial<Draft> & { signer?: Signer }

export const foldScript: Fold<CommunityRecords> = (records, { change }) => {
  const { record, key, value } = change as unknown as { record: Kind; key: string; value?: never }
  if (value === undefined) records.delete(record, key)
  else records.put(record, key, value)
}

export class ScriptedCommunity {
  entries: LogEntry[] = []
  keys = new Map<string, SigningKeys>()
  /** The key with which each person signs requests. */
  devices = new Map<string, Signer>()
  listeners = new Set<(did?: string) => void>()
  #records = new MemoryRecords(foldScript)
  #cursor = logStart
  #clock = Date.now()
  #start = 0
  #elapsed = 0

  constructor({ version }: { version?: 2 } = {}) {
    this.put('summary', '', { founded: { height: 1, time: 1 }, members: 0, totalPower: 0, proposals: 0, version })
    this.put('settings', '', {
      profile: { name: 'Garden', handle: 'garden', summary: '' },
      parameters: { guestReplies: true, delay: 86_400 },
      rules: [],
      contentKinds: ['text', 'image'],
      seedHosts: [],
    })
  }

  get view() {
    return new CommunityView(communityDid, this.#records.at())
  }

  get facts() {
    return factsOf(this.view, (did) => this.keys.get(did) ?? {})
  }

  get height() {
    return this.entries.length
  }

  /** Each write is a block. Without a value it deletes the record. `entry` is what the log says happened. */
  put(record: Kind, key: string, value?: unknown, entry = {}) {
    const seq = this.height + 1
    const change = { kind: 'scripted', ...entry, record, key, value }
    const page = chainEntries(this.#cursor, [
      JSON.stringify({ v: 1, seq, height: seq, time: seq + this.#start + this.#elapsed, change }),
    ])
    this.#cursor = page.cursor
    this.entries.push(...page.entries)
    this.#records.apply(page.entries)
    for (const listener of this.listeners) listener()
  }

  change(record: Kind, key: string, fields: object) {
    this.put(record, key, { ...(this.view.records.get(record, key) as object), ...fields })
  }

  ban(of: Ban['of'], target: string, banned = true) {
    const at = { height: this.height + 1, time: Math.floor(Date.now() / 1000) + this.#elapsed }
    this.put('ban', banKey(of, target), banned ? { of, target, reason: 'spam', at } : undefined)
    if (of === 'member') this.change('member', target, { status: banned ? 'banned' : 'active' })
  }

  /** A block that many seconds ahead of the wall's clock. */
  pass(seconds: number) {
    this.#elapsed += seconds
    this.#start = Math.ceil(Date.now() / 1000)
    this.change('summary', '', {})
  }

  setKey(did: string, key: Signer, state: SigningKeys[string]) {
    this.keys.set(did, { ...this.keys.get(did), [key.publicKey]: state })
    for (const listener of this.listeners) listener(did)
  }

  /** Someone with a DID and a key, who is no member yet. */
  person(handle: string) {
    const did = `${communityDid}:${createHash('sha256').update(handle).digest('hex').slice(0, 32)}`
    const key = keyOf(handle)
    this.setKey(did, key, 'current')
    this.devices.set(did, key)
    const say = (statement: Statement, { signer = key, ...fields }: Options = {}) =>
      signObject({ author: did, community: communityDid, published: ++this.#clock, statement, ...fields }, signer)
    const post = (text: string, fields?: object, options?: Options) => say({ kind: 'post', text, ...fields }, options)
    return { did, handle, key, say, post }
  }

  admit(person: Person): Person {
    this.put('member', person.did, { did: person.did, handle: person.handle, status: 'active', power: 1 })
    this.put('handle', person.handle, person.did)
    return person
  }

  member(handle: string): Person {
    return this.admit(this.person(handle))
  }
}

/** A repeatable stand-in for `Math.random`. */
export function seededRandom(seed: number) {
  let count = 0
  return () => createHash('sha256').update(`${seed} ${count++}`).digest().readUInt32BE() / 2 ** 32
}

export function shuffled<T>(items: T[], random: () => number) {
  return items
    .map((item) => [random(), item] as const)
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item)
}
