// ICS-23 existence proofs: https://github.com/cosmos/ibc/tree/main/spec/core/ics-023-vector-commitments
// The format lets a proof choose its own padding, which has been used to smuggle in forged leaves. So each step must
// be, byte for byte, a node as the tree itself writes it.
import { equalBytes } from '@noble/curves/utils.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { concatBytes } from '@noble/hashes/utils.js'
import { BinaryWriter } from 'cosmjs-types/binary'
import {
  CommitmentProof,
  type ExistenceProof,
  HashOp,
  type InnerOp,
  LengthOp,
} from 'cosmjs-types/cosmos/ics23/v1/proofs'
import type { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { misbehaviour } from './misbehaviour.ts'

/** A module's store is an IAVL tree, and the stores' roots form a simple Merkle tree. */
export type Tree = 'iavl' | 'simple'

export interface Existence {
  readonly key: Uint8Array
  readonly value: Uint8Array
  /** The root of the tree that holds this key and value. It proves nothing until compared with a trusted one. */
  readonly root: Uint8Array
}

const hashLength = 32

function malformed(reason: string): ForaError {
  return misbehaviour('malformed_proof', `A Merkle proof was refused: ${reason}.`)
}

export function readExistenceProof(tree: Tree, encoded: Uint8Array): Existence {
  const { key, value, leaf, path } = decode(encoded)
  if (key.length === 0 || value.length === 0) throw malformed('its key or value is empty')
  if (path.length > limits.proofDepth.value) throw malformed(`it has ${path.length} steps`)
  if (
    leaf?.hash !== HashOp.SHA256 ||
    leaf.prehashKey !== HashOp.NO_HASH ||
    leaf.prehashValue !== HashOp.SHA256 ||
    leaf.length !== LengthOp.VAR_PROTO ||
    path.some((step) => step.hash !== HashOp.SHA256)
  ) {
    throw malformed('it hashes in another way than the chain')
  }
  if (tree === 'iavl') checkIavlShape(leaf.prefix, path)
  else checkSimpleShape(leaf.prefix, path)

  let root = sha256(concatBytes(leaf.prefix, BinaryWriter.create().bytes(key).bytes(sha256(value)).finish()))
  for (const { prefix, suffix } of path) root = sha256(concatBytes(prefix, root, suffix))
  return { key, value, root }
}

function decode(encoded: Uint8Array): ExistenceProof {
  let proof: CommitmentProof
  try {
    proof = CommitmentProof.decode(encoded)
  } catch {
    throw malformed('it cannot be decoded')
  }
  if (proof.exist === undefined || proof.nonexist || proof.batch || proof.compressed) {
    throw malformed('only proofs of existence are accepted')
  }
  return proof.exist
}

/** A leaf is `0 ‖ data` and an inner node `1 ‖ left ‖ right`. */
function checkSimpleShape(leafPrefix: Uint8Array, path: readonly InnerOp[]): void {
  if (!equalBytes(leafPrefix, Uint8Array.of(0))) throw malformed('its leaf is not a leaf')
  for (const { prefix, suffix } of path) {
    const hasOneSibling = prefix.length + suffix.length === 1 + hashLength && (prefix.length === 1 || !suffix.length)
    if (prefix[0] !== 1 || !hasOneSibling) throw malformed('a step is not an inner node')
  }
}

/** A node is `height ‖ size ‖ version`, then a leaf's data or two hashes, each after its length. */
function checkIavlShape(leafPrefix: Uint8Array, path: readonly InnerOp[]): void {
  let child = readIavlNode(leafPrefix)
  if (child.height !== 0n || child.size !== 1n || child.rest.length > 0) throw malformed('its leaf is not a leaf')
  for (const { prefix, suffix } of path) {
    const node = readIavlNode(prefix)
    const { rest } = node
    const fromLeft = rest.length === 1 && suffix.length === 1 + hashLength && suffix[0] === hashLength
    const fromRight = rest.length === 2 + hashLength && rest.at(-1) === hashLength && suffix.length === 0
    if (rest[0] !== hashLength || !(fromLeft || fromRight)) throw malformed('a step is not an inner node')
    if (node.height <= child.height || node.size <= child.size) throw malformed('a step does not lead up the tree')
    child = node
  }
}

function readIavlNode(prefix: Uint8Array): { height: bigint; size: bigint; rest: Uint8Array } {
  let offset = 0
  // Zigzag varints, in which an odd value is a negative number.
  const next = (): bigint => {
    let value = 0n
    for (let shift = 0n; shift < 70n && offset < prefix.length; shift += 7n) {
      const byte = prefix[offset++] as number
      value |= BigInt(byte & 0x7f) << shift
      if (byte >= 0x80) continue
      if (value % 2n === 0n) return value / 2n
      break
    }
    throw malformed('a node has no valid height, size and version')
  }
  const [height, size] = [next(), next(), next()]
  return { height, size, rest: prefix.subarray(offset) }
}
