import { describe, expect, it } from 'vitest'
import { chainEntries, logStart } from '../../protocol/log.ts'
import { readProvedLog } from './proved-log.ts'

const texts = Array.from({ length: 25 }, (_, index) =>
  JSON.stringify({ v: 1, seq: index + 1, height: 5, time: 9, change: { kind: 'note' } }),
)
const headAt = (seq: number) => chainEntries(logStart, texts.slice(0, seq)).cursor
const complete = { height: 7, time: 10, trust: 'proved' as const }

/** The log had 20 entries at the proved block, and grew after the first page was given. */
function setUp(budget: number, tamper = (entries: string[], _request: number) => entries) {
  const read = { requests: 0, seen: [] as string[], completions: [] as unknown[] }
  const source = {
    contract: 'contract',
    budget,
    prover: { proveHead: async () => ({ head: headAt(20), complete }) },
    withNode: (work) => work({ name: 'http://node.test' }),
    page: async (_node, after: number) => ({
      entries: tamper(texts.slice(after, after + 6), ++read.requests),
      head: headAt(read.requests === 1 ? 18 : 25),
      height: 7,
    }),
  }
  const done = (async () => {
    for await (const page of readProvedLog(source, logStart)) {
      read.seen.push(...page.entries.map(({ text }) => text))
      read.completions.push(page.complete)
    }
  })()
  return { read, done }
}

const changeRequest = (which: number) => (entries: string[], request: number) =>
  request === which ? entries.map((text) => text.replace('note', 'lie')) : entries

describe('reading a proved log', () => {
  it.each([
    ['once when they fit', 1e6, 4],
    ['again where they do not', 1000, 7],
  ])('stops at the proved head, and fetches pages %s', async (_, budget, requests) => {
    const { read, done } = setUp(budget)
    await done
    expect(read).toEqual({
      requests,
      seen: texts.slice(0, 20),
      completions: [undefined, undefined, undefined, complete],
    })
  })

  it('yields nothing at all of a log with a changed page', async () => {
    const { read, done } = setUp(1e6, changeRequest(2))
    await expect(done).rejects.toMatchObject({ code: 'changed_entry', message: expect.stringContaining('node.test') })
    expect(read.seen).toEqual([])
  })

  it('catches a page that is changed only when fetched again', async () => {
    const { read, done } = setUp(0, changeRequest(6))
    await expect(done).rejects.toThrow('changed one of log entries 7 to 12')
    expect(read.seen).toEqual(texts.slice(0, 6))
  })
})
