// What CometBFT hashes and signs: https://github.com/cometbft/cometbft/blob/v0.38.x/spec/core/encoding.md
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { BinaryWriter } from 'cosmjs-types/binary'
import { Timestamp } from 'cosmjs-types/google/protobuf/timestamp'
import { BlockID } from 'cosmjs-types/tendermint/types/types'
import { SimpleValidator } from 'cosmjs-types/tendermint/types/validator'
import { Consensus } from 'cosmjs-types/tendermint/version/types'
import { fromBase64 } from './base64.ts'
import type { BlockId, Header, SignedHeader, Validator, Vote } from './light-block.ts'

const precommit = 2

/** RFC 6962, for at least one item. */
function merkleRoot(items: readonly Uint8Array[]): Uint8Array {
  if (items.length <= 1) return sha256(concatBytes(Uint8Array.of(0), ...items))
  const split = 2 ** (31 - Math.clz32(items.length - 1))
  return sha256(concatBytes(Uint8Array.of(1), merkleRoot(items.slice(0, split)), merkleRoot(items.slice(split))))
}

function encodeTime(time: string): Uint8Array {
  const [whole, fraction = ''] = time.slice(0, -1).split('.')
  const seconds = BigInt(Date.parse(`${whole}Z`) / 1000)
  return Timestamp.encode({ seconds, nanos: Number(fraction.padEnd(9, '0')) }).finish()
}

function encodeBlockId({ hash, parts }: BlockId): Uint8Array {
  const partSetHeader = { total: parts.total, hash: hexToBytes(parts.hash) }
  return BlockID.encode({ hash: hexToBytes(hash), partSetHeader }).finish()
}

/** A message whose first field holds the bytes. Protobuf leaves an empty field out. */
function wrap(bytes: Uint8Array): Uint8Array {
  return bytes.length === 0 ? bytes : BinaryWriter.create().uint32(0x0a).bytes(bytes).finish()
}

/** In upper case, as nodes and explorers show it. */
export function headerHash(header: Header): string {
  const root = merkleRoot([
    Consensus.encode({ block: BigInt(header.version.block), app: BigInt(header.version.app) }).finish(),
    wrap(utf8ToBytes(header.chain_id)),
    BinaryWriter.create().uint32(0x08).int64(BigInt(header.height)).finish(),
    encodeTime(header.time),
    encodeBlockId(header.last_block_id),
    ...[
      header.last_commit_hash,
      header.data_hash,
      header.validators_hash,
      header.next_validators_hash,
      header.consensus_hash,
      header.app_hash,
      header.last_results_hash,
      header.evidence_hash,
      header.proposer_address,
    ].map((hex) => wrap(hexToBytes(hex))),
  ])
  return bytesToHex(root).toUpperCase()
}

export function validatorsHash(validators: readonly Validator[]): string {
  const items = validators.map(({ pub_key: { type, value }, voting_power }) => {
    const pubKey = { [type === 'tendermint/PubKeyEd25519' ? 'ed25519' : 'secp256k1']: fromBase64(value) }
    return SimpleValidator.encode({ pubKey, votingPower: BigInt(voting_power) }).finish()
  })
  return bytesToHex(merkleRoot(items)).toUpperCase()
}

function fixed64(value: string | number): Uint8Array {
  const bytes = new Uint8Array(8)
  new DataView(bytes.buffer).setBigInt64(0, BigInt(value), true)
  return bytes
}

/** The `CanonicalVote` that a validator signs for a block, after its length. */
export function voteBytes({ header, commit }: SignedHeader, vote: Pick<Vote, 'timestamp'>): Uint8Array {
  const field = (tag: number, bytes: Uint8Array): Uint8Array => BinaryWriter.create().uint32(tag).bytes(bytes).finish()
  const canonicalVote = concatBytes(
    Uint8Array.of(0x08, precommit),
    Uint8Array.of(0x11, ...fixed64(header.height)),
    commit.round === 0 ? new Uint8Array() : Uint8Array.of(0x19, ...fixed64(commit.round)),
    field(0x22, encodeBlockId(commit.block_id)),
    field(0x2a, encodeTime(vote.timestamp)),
    field(0x32, utf8ToBytes(header.chain_id)),
  )
  return BinaryWriter.create().bytes(canonicalVote).finish()
}
