import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { chainEntries, type LogCursor, logStart } from '../../protocol/log.ts'
import { MemoryRecords } from '../../protocol/memory-records.ts'
import type { Fold, Range, Records } from '../../protocol/records.ts'
import { openDatabase } from '../database/open.ts'
import { FollowedLog } from './followed-log.ts'

type Kinds = { a: { key: string; count: number }; b: { key: string; count: number } }
type Step = { kind: keyof Kinds | 'unknown'; key: string; removes: boolean; gap: number }

/** It reads what it wrote, by key and by list, as the real folds do. */
const fold: Fold<Kinds> = (records, { change }) => {
  const { kind, key, removes } = change as unknown as Step
  if (kind === 'unknown') throw new Error('upgrade')
  const count = (records.get(kind, key)?.count ?? 0) + records.list(kind, { prefix: key }).length + 1
  if (removes) records.delete(kind, key)
  else records.put(kind, key, { key, count })
}

const keys = ['', 'a', 'a ', 'a/', 'a/1', 'a/2', 'a~', 'ab', 'B', 'b', '%', '_']
const key = fc.constantFrom(...keys)
const step = fc.record({
  kind: fc.constantFrom('a', 'b'),
  key,
  removes: fc.constantFrom(false, false, true),
  gap: fc.constantFrom(0, 0, 1, 2),
})
const steps = fc.array(step, { maxLength: 8 })
const range = fc.record({ prefix: key, after: key, limit: fc.nat(4), reverse: fc.boolean() }, { requiredKeys: [] })

function pageOf(after: LogCursor, firstHeight: number, changes: Step[]) {
  let height = firstHeight
  const texts = changes.map((change, index) => {
    height += change.gap
    return JSON.stringify({ v: 1, seq: after.seq + index + 1, height, time: height, change })
  })
  return { ...chainEntries(after, texts), complete: { height, time: height, trust: 'trusted-node' as const } }
}

const everything = (records: Records<Kinds>, ranges: Range[]) =>
  (['a', 'b'] as const).map((kind) => [
    [...records.canonicalList(kind)].join(''),
    keys.map((key) => records.get(kind, key)),
    [{}, ...ranges].map((range) => records.list(kind, range)),
  ])

function open() {
  const db = openDatabase(':memory:')
  return { db, follow: (did = 'did:own') => new FollowedLog(db, did, fold) }
}

describe("a host's copy of a log", () => {
  it("agrees with a client's at every height, through split blocks, discarded pages and restarts", () => {
    const round = fc.record({ changes: steps, lies: steps, split: fc.nat(8), restarts: fc.boolean() })
    fc.assert(
      fc.property(fc.array(round, { maxLength: 6 }), fc.array(range, { maxLength: 6 }), (rounds, ranges) => {
        const { db, follow } = open()
        const memory = new MemoryRecords(fold)
        const neighbour = follow('did:neighbour')
        let log = follow()
        let height = 0
        const agrees = (at?: number) =>
          expect(everything(log.at(at), ranges)).toEqual(everything(memory.at(at ?? height), ranges))
        for (const { changes, lies, split, restarts } of rounds) {
          neighbour.append(pageOf(neighbour.cursor, (neighbour.complete?.height ?? 0) + 1, lies))
          log.append({ ...pageOf(log.cursor, height + 1, lies), complete: undefined })
          agrees()
          log.discardIncomplete()

          const whole = pageOf(log.cursor, height + 1, changes)
          log.append({ ...pageOf(log.cursor, height + 1, changes.slice(0, split)), complete: undefined })
          if (restarts) log = follow()
          agrees()
          log.append({ ...whole, entries: whole.entries.slice(split) })
          memory.apply(whole.entries)
          height = whole.complete.height
          agrees()
        }
        for (let past = 0; past <= height; past++) agrees(past)
        db.close()
      }),
      { seed: 1, numRuns: 100 },
    )
  })

  const put: Step = { kind: 'a', key: 'a', removes: false, gap: 0 }

  it('agrees on lists that are read in several pieces', () => {
    const changes = Array.from({ length: 3000 }, (_, n) => ({
      ...put,
      key: `k${n % 2500}.`,
      gap: n % 700 === 0 ? 1 : 0,
    }))
    const page = pageOf(logStart, 1, changes)
    const putOnly: Fold<Kinds> = (records, { seq, change }) => {
      const { key } = change as unknown as Step
      records.put('a', key, { key, count: seq })
    }
    const [log, memory] = [new FollowedLog(open().db, 'did:own', putOnly), new MemoryRecords(putOnly)]
    log.append(page)
    memory.apply(page.entries)
    for (let height = 1; height <= page.complete.height; height++) {
      expect(everything(log.at(height), [])).toEqual(everything(memory.at(height), []))
    }
    expect([...log.putSince('a', 3)].map(({ count }) => count)).toEqual(page.entries.slice(1400).map(({ seq }) => seq))
  })

  it('stores nothing of a page that fails part-way', () => {
    const log = open().follow()
    expect(() => log.append(pageOf(logStart, 1, [put, { ...put, kind: 'unknown' }]))).toThrow('upgrade')
    expect([log.cursor, log.complete, log.at(1).list('a')]).toEqual([logStart, undefined, []])
    log.append(pageOf(logStart, 1, [put]))
    expect(log.at().list('a')).toEqual([{ key: 'a', count: 1 }])
  })

  it('never changes a height that was complete, nor steps back', () => {
    const log = open().follow()
    log.append(pageOf(logStart, 5, [put]))
    expect(() => log.append(pageOf(log.cursor, 5, [put]))).toThrow('already complete')
    log.append(pageOf(log.cursor, 3, []))
    expect(log.complete?.height).toBe(5)
  })
})
