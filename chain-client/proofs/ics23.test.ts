import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { CommitmentProof, ExistenceProof, HashOp, LengthOp } from 'cosmjs-types/cosmos/ics23/v1/proofs'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { ForaError } from '../../protocol/errors.ts'
import { readExistenceProof } from './ics23.ts'

const vectors = process.env.FORA_VECTORS

describe.skipIf(!vectors).each([
  ['iavl', 'iavl', 'simple'],
  ['tendermint', 'simple', 'iavl'],
] as const)('the published %s vectors', (folder, tree, otherTree) => {
  const read = (name: string) => JSON.parse(readFileSync(join(vectors ?? '', 'ics23', folder, `${name}.json`), 'utf8'))

  it.each(['left', 'middle', 'right'])('proves existence on the %s, and nothing else', (side) => {
    const vector = read(`exist_${side}`)
    const { key, value, root } = readExistenceProof(tree, hexToBytes(vector.proof))
    expect([key, value, root].map(bytesToHex)).toEqual([vector.key, vector.value, vector.root])
    expect(() => readExistenceProof(otherTree, hexToBytes(vector.proof))).toThrow('was refused')
    expect(() => readExistenceProof(tree, hexToBytes(read(`nonexist_${side}`).proof))).toThrow(
      'only proofs of existence',
    )
  })
})

const bytes = (...parts: (number | Uint8Array)[]) =>
  concatBytes(...parts.map((part) => (typeof part === 'number' ? Uint8Array.of(part) : part)))
const sibling = sha256(bytes(1))
const step = (prefix: Uint8Array, suffix = bytes()) => ({ hash: HashOp.SHA256, prefix, suffix })
const leaf = { hash: HashOp.SHA256, prehashKey: 0, prehashValue: HashOp.SHA256, length: LengthOp.VAR_PROTO }
const honest = {
  key: utf8ToBytes('key'),
  value: utf8ToBytes('value'),
  leaf: { ...leaf, prefix: bytes(0, 2, 2) },
  path: [step(bytes(2, 4, 2, 32), bytes(32, sibling)), step(bytes(4, 8, 2, 32, sibling, 32))],
}
const encode = (changes = {}) =>
  CommitmentProof.encode({ exist: ExistenceProof.fromPartial({ ...honest, ...changes }) }).finish()

describe('the shape of a proof', () => {
  it.each([
    ['a leaf with padding after its version', { leaf: { ...leaf, prefix: bytes(0, 2, 2, 7, 7) } }],
    ['an inner node posing as a leaf', { leaf: { ...leaf, prefix: bytes(2, 4, 2) } }],
    ['a value that is not hashed', { leaf: { ...honest.leaf, prehashValue: HashOp.NO_HASH } }],
    ['a key without its length', { leaf: { ...honest.leaf, length: LengthOp.NO_PREFIX } }],
    ['a leaf posing as an inner node', { path: [step(bytes(0, 2, 2, 32), bytes(32, sibling))] }],
    ['a step with three children', { path: [step(bytes(2, 4, 2, 32, sibling, 32), bytes(32, sibling))] }],
    ['a suffix with room for more', { path: [step(bytes(2, 4, 2, 32), bytes(32, sibling, 32, sibling))] }],
    ['a step with one child', { path: [step(bytes(2, 4, 2, 32))] }],
    ['a negative height', { path: [step(bytes(3, 4, 2, 32), bytes(32, sibling))] }],
    ['steps out of order', { path: honest.path.toReversed() }],
    ['another hash', { path: [{ ...honest.path[0], hash: HashOp.RIPEMD160 }] }],
    ['an empty value', { value: bytes() }],
  ])('refuses %s', (_, changes) => {
    expect(() => readExistenceProof('iavl', encode(changes))).toThrow('A Merkle proof was refused')
  })

  it('refuses a simple node with a sibling on both sides', () => {
    const simple = (prefix: Uint8Array) =>
      encode({ leaf: { ...leaf, prefix: bytes(0) }, path: [step(prefix, sibling)] })
    expect(readExistenceProof('simple', simple(bytes(1))).value).toEqual(honest.value)
    expect(() => readExistenceProof('simple', simple(bytes(1, sibling)))).toThrow('not an inner node')
  })

  it('never proves anything else under the same root, whatever bytes are changed', () => {
    const original = readExistenceProof('iavl', encode())
    const edits = fc.array(fc.tuple(fc.nat(encode().length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 })
    const property = fc.property(edits, (changes) => {
      const changed = encode()
      for (const [index, byte] of changes) changed[index] = byte
      let result: typeof original
      try {
        result = readExistenceProof('iavl', changed)
      } catch (error) {
        return error instanceof ForaError
      }
      const same = (field: keyof typeof original) => bytesToHex(result[field]) === bytesToHex(original[field])
      return !same('root') || (same('key') && same('value'))
    })
    fc.assert(property, { numRuns: 2000, seed: 23 })
  })
})
