import { sha256 } from '@noble/hashes/sha2.js'
import { readCode } from '../../../contracts-abi/code.ts'
import { Sandbox } from '../../../localnet/embedded/sandbox.ts'
import { formatForaDid, parseContractDid } from '../../../protocol/did.ts'
import { deriveDid } from '../../../protocol/identity/document.ts'
import { firstDocument } from '../../../protocol/identity/edits.ts'
import type { StoredDocument } from '../../../protocol/identity/records.ts'
import { encodeMultikey, type Signer, signerFromSecret } from '../../../protocol/keys.ts'
import { acceptPage, type LogAnswer } from '../../../protocol/log.ts'
import { type MessageSigner, type SignedMessage, signMessage } from '../../../protocol/message.ts'
import { Mirrors } from '../../../protocol/resolution/mirrors.ts'
import { Resolver } from '../../../protocol/resolution/resolver.ts'
import type { Verdict } from './sandbox-community.ts'

/** The same key on every run. */
export const keyOf = (name: string, type: 'ed25519' | 'secp256k1' = 'ed25519'): Signer =>
  signerFromSecret(type, sha256(Buffer.from(name)))

export const agreementKeyOf = (name: string) => encodeMultikey({ type: 'x25519', bytes: sha256(Buffer.from(name)) })

export const deviceOf = (label: string) => ({
  label,
  signing: keyOf(label).publicKey,
  agreement: agreementKeyOf(label),
})

export const documentOf = (name: string) =>
  firstDocument(keyOf(`${name} recovery`).publicKey, deviceOf(`${name} phone`))

/** Resolves the DIDs of a sandbox's contracts, from their logs. */
export function resolverOf(sandbox: Sandbox): Resolver {
  const logs = new Mirrors(async function* (did, from) {
    const answer = sandbox.query<LogAnswer>(parseContractDid(did).contract, { log: { after: from.seq } })
    yield acceptPage(from, answer, 'trusted-node')
  })
  return new Resolver(logs, () => Promise.reject(new Error('A sandbox has no web.')))
}

/** The real registry in a sandbox. Each message is a block of its own. */
export class SandboxRegistry {
  readonly sandbox: Sandbox
  readonly address: string
  readonly did: string
  #nonce = 0

  constructor(sandbox = new Sandbox(), code = readCode('identity')) {
    this.sandbox = sandbox
    this.address = sandbox.deploy(code, {})
    this.did = formatForaDid({ chain: sandbox.keeper.chainId, contract: this.address })
  }

  sign(signer: string, key: MessageSigner, action: unknown): Promise<SignedMessage> {
    const now = this.sandbox.block.time * 1000
    return signMessage({ to: parseContractDid(this.did), signer, action, now, nonce: ++this.#nonce }, key)
  }

  /** `accepted`, or `[code] reason`. */
  submit(message: SignedMessage): string {
    this.sandbox.advance()
    const [{ refused }] = this.sandbox.execute(this.address, { submit: { messages: [message] } }) as [Verdict]
    return refused ? `[${refused.code}] ${refused.reason}` : 'accepted'
  }

  async attempt(signer: string, key: MessageSigner, action: unknown): Promise<string> {
    return this.submit(await this.sign(signer, key, action))
  }

  stored(did: string): { version: number; document: StoredDocument } {
    return this.sandbox.query(this.address, { identity: { id: did.split(':').at(-1) } })
  }

  /** A person with a recovery key and a phone. */
  async person(name: string, document = documentOf(name), recovery = keyOf(`${name} recovery`)) {
    const did = deriveDid(this.did, document)
    const verdict = await this.attempt(did, recovery, { create: { document } })
    if (verdict !== 'accepted') throw new Error(verdict)
    const update = (change: (before: StoredDocument) => StoredDocument, compromised: string[] = [], key = recovery) => {
      const { version: after, document: before } = this.stored(did)
      return this.attempt(did, key, { update: { after, document: change(before), compromised } })
    }
    const deactivate = () =>
      this.attempt(did, recovery, { deactivate: { after: this.stored(did).version, compromised: [] } })
    return { did, handle: name, key: keyOf(`${name} phone`), recovery, update, deactivate }
  }
}
