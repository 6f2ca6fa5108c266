import type { Statement } from 'better-sqlite3'
import type { Database } from './open.ts'

/** Runs SQL where it is written, and prepares each distinct text once. Values never go into the text. */
export class Sql {
  readonly #db: Database
  readonly #rows: Map<string, Statement> = new Map()
  readonly #columns: Map<string, Statement> = new Map()
  readonly #transaction: (work: () => unknown) => unknown

  constructor(db: Database) {
    this.#db = db
    this.#transaction = db.transaction((work) => work())
  }

  get<Row>(text: string, ...values: unknown[]): Row | undefined {
    return this.#prepare(text).get(...values) as Row | undefined
  }

  all<Row>(text: string, ...values: unknown[]): Row[] {
    return this.#prepare(text).all(...values) as Row[]
  }

  /** The first column of the first row. */
  value<Value>(text: string, ...values: unknown[]): Value | undefined {
    return this.#prepare(text, true).get(...values) as Value | undefined
  }

  /** The first column of every row. */
  values<Value>(text: string, ...values: unknown[]): Value[] {
    return this.#prepare(text, true).all(...values) as Value[]
  }

  /** Returns how many rows changed. */
  run(text: string, ...values: unknown[]): number {
    return this.#prepare(text).run(...values).changes
  }

  /** Returns the new row's id. */
  insert(text: string, ...values: unknown[]): number {
    return Number(this.#prepare(text).run(...values).lastInsertRowid)
  }

  transaction<Result>(work: () => Result): Result {
    return this.#transaction(work) as Result
  }

  /** Joins a transaction under way without a savepoint, so a failure must undo all of it. */
  inTransaction<Result>(work: () => Result): Result {
    return this.#db.inTransaction ? work() : this.transaction(work)
  }

  #prepare(text: string, firstColumn = false): Statement {
    const prepared = firstColumn ? this.#columns : this.#rows
    let statement = prepared.get(text)
    if (statement === undefined) {
      statement = firstColumn ? this.#db.prepare(text).pluck() : this.#db.prepare(text)
      prepared.set(text, statement)
    }
    return statement
  }
}
