import { setImmediate } from 'node:timers/promises'

interface Group<Item, Result> {
  readonly items: Item[]
  readonly results: Promise<readonly Result[]>
}

/** Gathers what arrives in one turn of the event loop, so that it shares one wait for the disk. */
export class GroupCommit<Key, Item, Result> {
  readonly #commit: (key: Key, items: readonly Item[]) => readonly Result[]
  readonly #gather: () => Promise<void>
  readonly #open: Map<Key, Group<Item, Result>> = new Map()

  /** `commit` gives one result for each item; if it throws, every item of the group fails. `gather` waits longer. */
  constructor(
    commit: (key: Key, items: readonly Item[]) => readonly Result[],
    gather: () => Promise<void> = setImmediate,
  ) {
    this.#commit = commit
    this.#gather = gather
  }

  async add(key: Key, item: Item): Promise<Result> {
    const { items, results } = this.#open.get(key) ?? this.#begin(key)
    const index = items.push(item) - 1
    return (await results)[index] as Result
  }

  #begin(key: Key): Group<Item, Result> {
    const items: Item[] = []
    const results = this.#gather().then(() => {
      this.#open.delete(key)
      return this.#commit(key, items)
    })
    this.#open.set(key, { items, results })
    return { items, results }
  }
}
