// Generated from contracts/ by `npm run build:contracts`.

/**
 * The message's `signer` is the DID concerned, and its key is a `capabilityInvocation` key of a controller.
 */
export type Action =
  | {
      create: {
        document: Document
      }
    }
  | {
      update: {
        /**
         * The version that this one replaces.
         */
        after: number
        compromised: string[]
        document: Document
      }
    }
  | {
      deactivate: {
        after: number
        compromised: string[]
      }
    }
/**
 * Binary is a wrapper around Vec<u8> to add base64 de/serialization with serde. It also adds some helper methods to help encode inline.
 *
 * This is only needed as serde-json-{core,wasm} has a horrible encoding for Vec<u8>. See also <https://github.com/CosmWasm/cosmwasm/blob/main/docs/MESSAGE_TYPES.md>.
 */
export type Binary = string
/**
 * The effect that a log entry states. `signed_with` is the key that authorised it.
 */
export type Change =
  | {
      kind: 'registry_opened'
    }
  | {
      document: Document
      id: string
      kind: 'identity_created'
      signed_with: string
    }
  | {
      compromised: string[]
      document: Document
      id: string
      kind: 'identity_updated'
      signed_with: string
    }
  | {
      compromised: string[]
      id: string
      kind: 'identity_deactivated'
      signed_with: string
    }
export type ExecuteMsg =
  | {
      submit: {
        messages: SignedMessage[]
      }
    }
  | {
      send_keys: {
        channel: string
        ids: string[]
        timeout?: number | null
      }
    }
export type QueryMsg =
  | {
      log: {
        after: number
        limit?: number | null
      }
    }
  | {
      receipt: {
        nonce: number
        signer: string
      }
    }
  | {
      identity: {
        id: string
      }
    }
  | {
      voting_keys: {
        ids: string[]
      }
    }

export interface Document {
  also_known_as: string[]
  assertion_method: string[]
  authentication: string[]
  capability_invocation: string[]
  /**
   * Each is `self`, a `did:key` or a DID of this registry.
   */
  controllers: string[]
  key_agreement: string[]
  keys: Key[]
  services: Service[]
  voting_authentication: string[]
}
export interface Key {
  key: string
  /**
   * A device's keys share its name.
   */
  label: string
}
export interface Service {
  endpoint: string
  /**
   * The fragment of the service's id.
   */
  id: string
  /**
   * `ForaHost` or a URI, since any other word would be missing from the JSON-LD context.
   */
  type: string
}
/**
 * When a registry read some keys. Neither part ever goes back, so of two readings the greater is the later.
 */
export interface AsOf {
  /**
   * The length of the registry's log.
   */
  seq: number
  /**
   * The block's time, in seconds.
   */
  time: number
}
export interface SignedMessage {
  key: string
  /**
   * A `Payload`, as the exact JSON text that was signed.
   */
  payload: string
  signature: Binary
  /**
   * The signer's address, when a Cosmos wallet signed with ADR-036.
   */
  wallet?: string | null
}
export interface Identity {
  /**
   * `None` once it is deactivated.
   */
  document?: Document | null
  /**
   * 1 for the first document.
   */
  version: number
}
export type InstantiateMsg = Record<string, never>
/**
 * Each member's whole set of keys, never a change to it, so that a lost packet leaves no gap.
 */
export interface KeysPacket {
  asOf: AsOf
  members: MemberKeys[]
  /**
   * The registry's DID.
   */
  registry: string
}
export interface MemberKeys {
  /**
   * The last part of the member's DID.
   */
  id: string
  /**
   * Those that count for a vote. None, if the identity is deactivated or unknown.
   */
  keys: string[]
}
