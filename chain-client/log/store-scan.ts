import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js'
import type { LogCursor } from '../../protocol/log.ts'
import type { ChainNode } from '../nodes/node.ts'
import { type ContractProof, codeKeysOf, keys, parseHead } from '../proofs/contract-proof.ts'
import { misbehaviour } from '../proofs/misbehaviour.ts'
import { askStateProof, type StateKey, type StateProof } from '../proofs/state-proof.ts'
import { learnProof, StoreTree, type TreeNodes } from '../proofs/store-tree.ts'

/** Some contracts' keys at the end of a block. It is a node's word until `sample` is checked against the next header. */
export interface Scan {
  readonly height: number
  /** Undefined if the node denies every key. */
  readonly found?: { readonly tree: StoreTree; readonly sample: { readonly key: StateKey; readonly proof: StateProof } }
  readonly requests: number
}

type ContractKeys = Partial<Record<keyof ContractProof, string>> & { readonly head: string }

interface Watched {
  keys: ContractKeys
  /** The values from which `keys` and `head` were read. */
  codeFrom?: string
  headFrom?: string
  head?: LogCursor
}

const widestWave = 8

/** Reads many contracts' keys with few requests: about one for each place in the store where something was written. */
export class StoreScanner {
  readonly #whole: boolean
  readonly #watched: Map<string, Watched> = new Map()
  #known: TreeNodes
  #tree: StoreTree | undefined
  /** A proof that leads to its root. While nothing is written, the same comes again and needs no hashing. */
  #sample: string | undefined
  /** The contracts of which it holds every key. */
  #covered: ReadonlySet<string> = new Set()
  /** The keys asked for last time, the last first. Each lay nearer to a write than those before it. */
  #telling: string[] = []

  /** With `whole`, it reads all that a contract's proof holds, and not only the log's head. */
  constructor(whole: boolean, known: TreeNodes = new Map()) {
    this.#whole = whole
    this.#known = known
  }

  learn(proof: ContractProof): void {
    for (const { iavl } of Object.values(proof)) learnProof(this.#known, iavl)
  }

  headOf(tree: StoreTree | undefined, contract: string): LogCursor | undefined {
    const watched = this.#watch(contract)
    const value = tree?.value(watched.keys.head)
    if (value !== undefined && value !== watched.headFrom) {
      Object.assign(watched, { headFrom: value, head: parseHead(hexToBytes(value)) })
    }
    return value === undefined ? undefined : watched.head
  }

  /** Undefined unless the tree holds all of it. */
  proofOf(tree: StoreTree, simple: string, contract: string): ContractProof | undefined {
    const parts = Object.entries(this.#keysIn(tree, contract)).map(([name, key]) => [name, tree.proof(key)] as const)
    if (parts.length < 5 || parts.some(([, iavl]) => iavl === undefined)) return undefined
    return Object.fromEntries(parts.map(([name, iavl]) => [name, { iavl, simple }])) as ContractProof
  }

  /** Without a height: at the node's latest. There must be a contract. */
  async scan(node: ChainNode, contracts: readonly string[], at?: number): Promise<Scan> {
    const asked: string[] = []
    let height = at
    let found: Scan['found']
    const ask = async (hex: string): Promise<void> => {
      asked.push(hex)
      const key = { bytes: hexToBytes(hex), name: "a contract's state" }
      const answer = await (height ? askStateProof(node, key, height) : node.current(() => askStateProof(node, key)))
      height ??= answer.height
      if (answer.proof === undefined) return
      const { iavl } = answer.proof
      if (found === undefined && iavl === this.#sample && this.#tree?.value(hex) !== undefined) {
        found = { tree: this.#tree, sample: { key, proof: answer.proof } }
        return
      }
      const path = learnProof(this.#known, iavl)
      const root = path.at(-1) as string
      const tree = found?.tree ?? (this.#tree?.root === root ? this.#tree : new StoreTree(root, this.#known))
      if (tree.root !== root) throw misbehaviour('forged_value', `The node's proofs of block ${height} disagree.`)
      tree.grow(path, this.#known)
      if (tree.value(hex) === undefined) throw misbehaviour('proof_for_another_key', 'The node proved another key.')
      found ??= { tree, sample: { key, proof: answer.proof } }
    }

    const isOpen = (key: string): boolean => found?.tree.value(key) === undefined && !asked.includes(key)
    await ask(this.#telling[0] ?? this.#watch(contracts[0] as string).keys.head)
    const isSame = found !== undefined && found.tree === this.#tree && contracts.every((one) => this.#covered.has(one))
    // Which code a contract runs shows only once its other keys are read, so there is a second round.
    for (let open = isSame ? [] : this.#openKeys(found?.tree, contracts, isOpen); open.length > 0; ) {
      const width = found === undefined ? 1 : Math.min(widestWave, open.length, 1 + (asked.length >> 3))
      const spread = Array.from(
        { length: width },
        (_, index) => open[Math.floor(((index + 0.5) * open.length) / width)],
      )
      const telling = this.#telling.filter(isOpen).slice(0, width)
      await Promise.all((telling.length > 0 ? telling : (spread as string[])).map(ask))
      open = open.filter(isOpen)
      if (open.length === 0) open = this.#openKeys(found?.tree, contracts, isOpen)
    }
    this.#telling = asked
      .filter((key) => found?.tree.value(key) !== undefined)
      .reverse()
      .slice(0, 4 * widestWave)
    const isWhole = asked.every((key) => found?.tree.value(key) !== undefined)
    if (!isSame) this.#covered = new Set(isWhole ? contracts : [])
    this.#tree = found?.tree
    this.#sample = found?.sample.proof.iavl
    if (found && this.#known.size > 2 * found.tree.nodes.size + 1000) this.#known = new Map(found.tree.nodes)
    return { height: height as number, found, requests: asked.length }
  }

  #openKeys(tree: StoreTree | undefined, contracts: readonly string[], isOpen: (key: string) => boolean): string[] {
    const open = new Set<string>()
    for (const contract of contracts) {
      for (const key of Object.values(this.#keysIn(tree, contract))) if (isOpen(key)) open.add(key)
    }
    return [...open].sort()
  }

  #keysIn(tree: StoreTree | undefined, contract: string): ContractKeys {
    const watched = this.#watch(contract)
    const [info, founding] = [tree?.value(watched.keys.info ?? ''), tree?.value(watched.keys.founding ?? '')]
    if (info !== undefined && founding !== undefined && info !== watched.codeFrom) {
      const [code, foundingCode] = codeKeysOf(hexToBytes(info), hexToBytes(founding)).map(hexOf)
      Object.assign(watched, { codeFrom: info, keys: { ...watched.keys, code, foundingCode } })
    }
    return watched.keys
  }

  #watch(contract: string): Watched {
    let watched = this.#watched.get(contract)
    if (watched === undefined) {
      const more = this.#whole && { info: hexOf(keys.info(contract)), founding: hexOf(keys.founding(contract)) }
      watched = { keys: { head: hexOf(keys.head(contract)), ...more } }
      this.#watched.set(contract, watched)
    }
    return watched
  }
}

function hexOf({ bytes }: StateKey): string {
  return bytesToHex(bytes)
}
