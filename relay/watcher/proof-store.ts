import type { Snapshot } from '../../chain-client/log/head-watch.ts'
import type { HeadProof } from '../../chain-client/proofs/head-proof.ts'
import type { Database } from '../database/open.ts'
import { Sql } from '../database/statements.ts'

/** Keeps one chain's proofs, so that the host can hand them on after the chain's nodes are gone. */
export class ProofStore {
  readonly #sql: Sql
  readonly #chain: string
  #stored: ReadonlySet<string> = new Set()

  constructor(db: Database, chain: string) {
    this.#sql = new Sql(db)
    this.#chain = chain
  }

  load(): Snapshot | undefined {
    const proof = this.#sql.value<string>('SELECT proof FROM chain_proofs WHERE chain = ?', this.#chain)
    if (proof === undefined) return undefined
    const rows = this.#sql.all<{ hash: string; node: string }>(
      'SELECT hash, node FROM proof_nodes WHERE chain = ?',
      this.#chain,
    )
    this.#stored = new Set(rows.map(({ hash }) => hash))
    return { ...JSON.parse(proof), nodes: new Map(rows.map(({ hash, node }) => [hash, JSON.parse(node)])) }
  }

  /** Writes only the nodes that have changed. */
  save({ headers, before, simple, root, nodes }: Snapshot): void {
    const [sql, chain] = [this.#sql, this.#chain]
    sql.transaction(() => {
      sql.run('REPLACE INTO chain_proofs VALUES (?, ?)', chain, JSON.stringify({ headers, before, simple, root }))
      for (const hash of this.#stored) {
        if (!nodes.has(hash)) sql.run('DELETE FROM proof_nodes WHERE chain = ? AND hash = ?', chain, hash)
      }
      for (const [hash, node] of nodes) {
        if (!this.#stored.has(hash))
          sql.run('REPLACE INTO proof_nodes VALUES (?, ?, ?)', chain, hash, JSON.stringify(node))
      }
    })
    this.#stored = new Set(nodes.keys())
  }

  /** Of a log that came from another host. */
  copied(log: number): HeadProof | undefined {
    const proof = this.#sql.value<string>('SELECT proof FROM copied_proofs WHERE log = ?', log)
    return proof === undefined ? undefined : JSON.parse(proof)
  }

  saveCopied(log: number, proof: HeadProof): void {
    this.#sql.run('REPLACE INTO copied_proofs VALUES (?, ?)', log, JSON.stringify(proof))
  }
}
