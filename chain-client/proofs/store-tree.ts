// A Merkle proof names the hash of every subtree beside its path. Whatever is known to lie under one of those hashes
// is proved as well, so one new proof vouches for all the keys in whose part of the tree nothing was written.
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, concatBytes, hexToBytes } from '@noble/hashes/utils.js'
import { base64 } from '@scure/base'
import { BinaryWriter } from 'cosmjs-types/binary'
import {
  CommitmentProof,
  type ExistenceProof,
  HashOp,
  type InnerOp,
  LengthOp,
} from 'cosmjs-types/cosmos/ics23/v1/proofs'
import { fromBase64 } from './base64.ts'
import { readExistenceProof } from './ics23.ts'

/** A node of an IAVL tree, in hexadecimal. `head` is its height, size and version, and a leaf's height is 0. */
export type TreeNode =
  readonly [head: string, left: string, right: string] | readonly [head: string, key: string, value: string]

/** By hash. Each node vouches for itself, whoever gave it and whatever tree it was part of. */
export type TreeNodes = Map<string, TreeNode>

const isLeaf = ([head]: TreeNode): boolean => head.startsWith('00')
/** A child's hash follows its length. */
const mark = '20'

/** Adds the nodes on a proof's path, and returns their hashes from the leaf to the root. */
export function learnProof(known: TreeNodes, iavl: string): string[] {
  const encoded = fromBase64(iavl)
  readExistenceProof('iavl', encoded)
  const { key, value, leaf, path } = CommitmentProof.decode(encoded).exist as ExistenceProof
  const head = leaf?.prefix as Uint8Array
  const hashes: string[] = []
  const add = (preimage: Uint8Array, node: () => TreeNode): Uint8Array => {
    const hash = sha256(preimage)
    const name = bytesToHex(hash)
    if (!known.has(name)) known.set(name, node())
    hashes.push(name)
    return hash
  }
  const data = BinaryWriter.create().bytes(key).bytes(sha256(value)).finish()
  let child = add(concatBytes(head, data), () => [bytesToHex(head), bytesToHex(key), bytesToHex(value)])
  for (const { prefix, suffix } of path) {
    const preimage = concatBytes(prefix, child, suffix)
    child = add(preimage, () => {
      const text = bytesToHex(preimage)
      return [text.slice(0, -132), text.slice(-130, -66), text.slice(-64)]
    })
  }
  return hashes
}

/** The part of one version of a store that can be reached from its root through known nodes. */
export class StoreTree {
  readonly root: string
  readonly nodes: TreeNodes = new Map()
  readonly #leaves: Map<string, string> = new Map()
  #parents: Map<string, string> | undefined

  constructor(root: string, known: TreeNodes) {
    this.root = root
    this.#reach(root, known)
  }

  /** After `learnProof` of a proof that leads to this root. */
  grow(path: readonly string[], known: TreeNodes): void {
    this.#parents = undefined
    for (const hash of path) this.#reach(hash, known)
  }

  /** Both in hexadecimal. Undefined where the tree is not known, which says nothing of the key. */
  value(key: string): string | undefined {
    return this.nodes.get(this.#leaves.get(key) ?? '')?.[2]
  }

  /** The ICS-23 proof of a key, as a node would give it. */
  proof(key: string): string | undefined {
    let hash = this.#leaves.get(key)
    if (hash === undefined) return undefined
    const [head, , value] = this.nodes.get(hash) as TreeNode
    const hashing = { hash: HashOp.SHA256, prehashKey: HashOp.NO_HASH, prehashValue: HashOp.SHA256 }
    const leaf = { ...hashing, length: LengthOp.VAR_PROTO, prefix: hexToBytes(head) }
    this.#parents ??= new Map(
      [...this.nodes].flatMap(([parent, node]) => (isLeaf(node) ? [] : node.slice(1).map((child) => [child, parent]))),
    )
    const path: InnerOp[] = []
    for (let parent = this.#parents.get(hash); parent !== undefined; parent = this.#parents.get(parent)) {
      const [head, left, right] = this.nodes.get(parent) as TreeNode
      const [prefix, suffix] = left === hash ? [head + mark, mark + right] : [head + mark + left + mark, '']
      path.push({ hash: HashOp.SHA256, prefix: hexToBytes(prefix), suffix: hexToBytes(suffix) })
      hash = parent
    }
    const exist = { key: hexToBytes(key), value: hexToBytes(value), leaf, path }
    return base64.encode(CommitmentProof.encode({ exist }).finish())
  }

  #reach(start: string, known: TreeNodes): void {
    for (let stack = [start], hash = stack.pop(); hash !== undefined; hash = stack.pop()) {
      const node = this.nodes.has(hash) ? undefined : known.get(hash)
      if (node === undefined) continue
      this.nodes.set(hash, node)
      if (isLeaf(node)) this.#leaves.set(node[1], hash)
      else stack.push(node[1], node[2])
    }
  }
}
