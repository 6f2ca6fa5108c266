// The light client's rules: https://github.com/cometbft/cometbft/tree/v0.38.x/spec/light-client/verification
import { ed25519 } from '@noble/curves/ed25519.js'
import { secp256k1 } from '@noble/curves/secp256k1.js'
import { quoted } from '../../protocol/errors.ts'
import type { Instant, Seconds } from '../../protocol/time.ts'
import { fromBase64 } from './base64.ts'
import { headerHash, validatorsHash, voteBytes } from './consensus-bytes.ts'
import { blockOf, type LightBlock, type Validator, type Vote } from './light-block.ts'
import { misbehaviour } from './misbehaviour.ts'

const votedForBlock = 2

/** A block that over two thirds of its own validators signed. Whether they are the chain's is for `follows` to say. */
export class SignedBlock {
  readonly data: LightBlock
  readonly height: number
  readonly time: Instant
  readonly hash: string
  /** By public key: a validator's address is not part of any hash, so it proves nothing. */
  readonly #votes: Map<string, Vote> = new Map()
  readonly #verified: Set<string> = new Set()

  constructor(data: LightBlock, chainId: string) {
    const { header, commit, validators } = data
    const { height, time } = blockOf(data)
    this.data = data
    this.height = height
    this.time = time
    this.hash = headerHash(header)
    const forged = (reason: string): Error => misbehaviour('forged_header', `Header ${height} is forged: ${reason}.`)
    if (header.chain_id !== chainId) throw forged(`it is of the chain ${quoted(header.chain_id)}, not of ${chainId}`)
    if (commit.block_id.hash !== this.hash) throw forged('its signatures are for another block')
    if (validatorsHash(validators) !== header.validators_hash) throw forged('it names other validators than were given')
    this.#collectVotes()
    if (!this.#signedByMoreThan(2n, validators)) {
      const signed = `${this.#votes.size} of ${validators.length} validators signed it`
      throw misbehaviour(
        'too_few_signatures',
        `Header ${height} has too few signatures: ${signed}, with 2/3 of the power or less.`,
      )
    }
  }

  /**
   * Whether trust in an earlier block carries over to this one: its named successors signed it, or more than a third
   * of its validators did, of whom one must be honest. If not, a block between the two may bridge them.
   */
  follows(trusted: SignedBlock, trustingPeriod: Seconds): boolean {
    if (this.height <= trusted.height || this.time < trusted.time) {
      throw misbehaviour(
        'forged_header',
        `Header ${this.height} is forged: it is no later than header ${trusted.height}.`,
      )
    }
    if (this.time >= trusted.time + trustingPeriod) return false
    return this.height === trusted.height + 1
      ? this.data.header.validators_hash === trusted.data.header.next_validators_hash
      : this.#signedByMoreThan(1n, trusted.data.validators)
  }

  #collectVotes(): void {
    const { commit, validators } = this.data
    const signatures = new Set<string | null>()
    for (const [index, vote] of commit.signatures.entries()) {
      if (vote.block_id_flag !== votedForBlock) continue
      const key = validators[index]?.pub_key.value
      if (signatures.has(vote.signature) || (key !== undefined && this.#votes.has(key))) {
        throw misbehaviour(
          'repeated_signature',
          `Header ${this.height} repeats a signature, to count one validator twice.`,
        )
      }
      if (key === undefined)
        throw misbehaviour('bad_signature', `Header ${this.height} has more signatures than validators.`)
      signatures.add(vote.signature)
      this.#votes.set(key, vote)
    }
  }

  /** Sets are ordered by power, so stopping at the threshold leaves most signatures of a large one unchecked. */
  #signedByMoreThan(thirds: bigint, validators: readonly Validator[]): boolean {
    const total = validators.reduce((sum, { voting_power }) => sum + BigInt(voting_power), 0n)
    let signed = 0n
    for (const validator of validators) {
      if (this.#signedBy(validator)) signed += BigInt(validator.voting_power)
      if (signed * 3n > total * thirds) return true
    }
    return false
  }

  #signedBy({ pub_key: { type, value: key } }: Validator): boolean {
    const vote = this.#votes.get(key)
    if (vote === undefined) return false
    if (this.#verified.has(key)) return true
    const signature = fromBase64(vote.signature ?? '')
    // Both libraries' defaults are CometBFT's: ZIP-215 for Ed25519, and SHA-256 with a low S for secp256k1.
    const curve = type === 'tendermint/PubKeyEd25519' ? ed25519 : secp256k1
    if (signature.length !== 64 || !curve.verify(signature, voteBytes(this.data, vote), fromBase64(key))) {
      throw misbehaviour('bad_signature', `Header ${this.height} has a signature that its validator did not make.`)
    }
    this.#verified.add(key)
    return true
  }
}
