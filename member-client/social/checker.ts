import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { type Facts, factsOf, type SigningKeys } from '../../protocol/objects/facts.ts'
import { isPostdated, type SignedObject, verifyObject } from '../../protocol/objects/signed-object.ts'
import { faultOf } from '../../protocol/objects/visibility.ts'
import type { CommunityConnection } from './participant.ts'
import { hostMisbehaviour } from './several-hosts.ts'

/** Checks what hosts send, for one piece of work. What several hosts send alike is checked once. */
export class Checker {
  readonly community: CommunityConnection
  readonly #verified: Map<string, SignedObject> = new Map()
  /** Undefined for a member whose document cannot be had just now. */
  readonly #keys: Map<Did, SigningKeys | undefined> = new Map()
  readonly #lookUps: Map<Did, Promise<unknown>> = new Map()
  #refreshed: Promise<void> | undefined

  constructor(community: CommunityConnection) {
    this.community = community
  }

  /** As far as `objects` has looked up keys. */
  get facts(): Facts {
    return factsOf(this.community.view(), (did) => this.#keys.get(did) ?? {})
  }

  /**
   * The objects that a member signed for this community, shown or not. No honest host passes on any other, so one
   * forgery discredits the whole answer. Those of a member whose keys cannot be looked up are left out.
   */
  async objects(host: string, values: readonly unknown[]): Promise<SignedObject[]> {
    const objects = values.map((value) => this.#verify(host, value))
    if ((await this.#strangers(objects)).length > 0) {
      // The host may have read more of the chain than this client.
      this.#refreshed ??= this.community.refresh().then(() => this.#lookUps.clear())
      await this.#refreshed
    }
    const strangers = await this.#strangers(objects)
    // A did:web keeps no history: a key that has left it was no forgery.
    const forged = strangers.find(({ author }) => !(author.startsWith('did:web:') && this.#keys.has(author)))
    if (forged !== undefined) throw hostMisbehaviour(host, `sent an object that no member signed (${forged.id})`)
    return objects.filter((object) => this.#keys.get(object.author) !== undefined && !strangers.includes(object))
  }

  #verify(host: string, value: unknown): SignedObject {
    const { did } = this.community
    let object: SignedObject
    try {
      const text = JSON.stringify(value)
      object = this.#verified.get(text) ?? verifyObject(value)
      this.#verified.set(text, object)
    } catch (error) {
      // Nesting too deep to write out is a RangeError.
      if (!(error instanceof ForaError || error instanceof RangeError)) throw error
      throw hostMisbehaviour(host, 'sent a forged or altered object')
    }
    if (object.community !== did) throw hostMisbehaviour(host, "sent another community's object")
    if (isPostdated(object, Date.now()))
      throw hostMisbehaviour(host, "sent an object from the future, or this device's clock is slow")
    return object
  }

  async #strangers(objects: readonly SignedObject[]): Promise<SignedObject[]> {
    const view = this.community.view()
    // Only members are looked up, so a host cannot send its client off to fetch a did:web.
    const authors = [...new Set(objects.map(({ author }) => author))].filter((did) => view.member(did))
    await Promise.all(authors.map((did) => this.#lookUp(did)))
    const { facts } = this
    return objects.filter((object) => {
      const fault = faultOf(object, facts)
      return fault === 'not_member' || (fault === 'unknown_key' && this.#keys.get(object.author) !== undefined)
    })
  }

  #lookUp(did: Did): Promise<unknown> {
    const lookUp =
      this.#lookUps.get(did) ??
      this.community.access.members.member(did).then(
        ({ signing }) => this.#keys.set(did, signing),
        (error) => {
          if (!(error instanceof ForaError)) throw error
          this.#keys.set(did, undefined)
        },
      )
    this.#lookUps.set(did, lookUp)
    return lookUp
  }
}
