import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { pino } from 'pino'
import { Registry } from 'prom-client'
import { afterEach, describe, expect, it } from 'vitest'
import { ForaError } from '../../../protocol/errors.ts'
import { limits } from '../../../protocol/limits.ts'
import { eventually } from '../../../test/support/fediverse/publishing-fixture.ts'
import { openDatabase } from '../../database/open.ts'
import { Sql } from '../../database/statements.ts'
import { pauseMs, resultOf } from './attempt-result.ts'
import { DeliveryQueue } from './queue.ts'
import { DeliveryStore } from './store.ts'

type Answer = (activity: string, address: string, signal: AbortSignal) => number | [number, object] | Promise<number>

const [one, two] = ['https://one.test/inbox', 'https://two.test/inbox']
const hour = 3_600_000
const cleanUp: (() => unknown)[] = []
afterEach(async () => {
  for (const step of cleanUp.splice(0).reverse()) await step()
})

function start(answer: Answer, { file = ':memory:', clock = { now: 0 } } = {}) {
  const db = openDatabase(file)
  const sql = new Sql(db)
  const store = new DeliveryStore(sql)
  const tries: Record<string, string[]> = {}
  const context = {
    log: pino({ level: 'silent' }),
    now: () => clock.now,
    metrics: new Registry(),
    config: { pollMs: 2 },
  }
  const queue = new DeliveryQueue(context, store, async ({ item, address }, signal) => {
    const activity = store.activityOf(item) as string
    tries[address] = [...(tries[address] ?? []), activity]
    const [status, headers = {}] = [await answer(activity, address, signal)].flat()
    return resultOf({ status, headers }, clock.now)
  })
  queue.start()
  const stop = async () => db.open && queue.stop().then(() => db.close())
  cleanUp.push(stop)
  const add = (activity: string, ...inboxes: string[]) =>
    queue.add({ community: 'did:example:garden', subject: activity, activity }, { inboxes })
  let probes = 0
  return {
    ...{ sql, queue, tries, clock, add, stop },
    empty: () => eventually(() => expect(sql.value('SELECT count(*) FROM queued_activities')).toBe(0)),
    paused: (failures: number) =>
      eventually(() => expect(sql.values('SELECT failures FROM paused_addresses')).toEqual([failures])),
    /** Until the queue has made a whole round at the present time. */
    async round() {
      add(`probe ${++probes}`, 'https://probe.test/')
      await eventually(() => expect(tries['https://probe.test/']).toHaveLength(probes))
    },
  }
}

const hang = (signal: AbortSignal) =>
  new Promise<number>((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)))

describe('the delivery queue', () => {
  it('keeps the order for an inbox across failures, and serves the others meanwhile', async () => {
    let isUp = false
    const { add, tries, clock, paused, empty } = start((_, address) => (address === one && !isUp ? 503 : 202))
    for (const activity of ['a', 'b', 'c']) add(activity, one, two)
    await paused(1)
    await eventually(() => expect(tries).toEqual({ [one]: ['a'], [two]: ['a', 'b', 'c'] }))
    isUp = true
    clock.now += hour
    await empty()
    expect(tries[one]).toEqual(['a', 'a', 'b', 'c'])
  })

  it.each([
    ['seconds', '7200'],
    ['a date', new Date(2 * hour).toUTCString()],
  ])('waits for a Retry-After given as %s', async (_, wait) => {
    const { add, tries, clock, paused, round, empty } = start((activity) =>
      activity === 'a' && clock.now === 0 ? [429, { 'retry-after': wait }] : 202,
    )
    add('a', one)
    await paused(1)
    clock.now = 2 * hour - 1
    await round()
    expect(tries[one]).toEqual(['a'])
    clock.now++
    await empty()
    expect(tries[one]).toEqual(['a', 'a'])
  })

  it.each([400, 403, 404, 410, 422, 501, 302])('does not try again after %i', async (status) => {
    const { add, tries, empty } = start((activity) => (activity === 'a' ? status : 202))
    add('a', one)
    add('b', one)
    await empty()
    expect(tries[one]).toEqual(['a', 'b'])
  })

  it('gives up on an activity that keeps breaking its recipient, and goes on to the next', async () => {
    const { add, tries, clock, paused, empty } = start((activity) => (activity === 'a' ? 500 : 202))
    add('a', one)
    add('b', one)
    for (let failures = 1; failures < limits.deliveryDoubts.value; failures++) {
      await paused(failures)
      clock.now += hour
    }
    await empty()
    expect(tries[one]).toEqual([...Array(limits.deliveryDoubts.value).fill('a'), 'b'])
  })

  it('drops what a dead server has not taken in time, and forgets that server', async () => {
    const { add, sql, tries, clock, paused, empty } = start(() => {
      throw new ForaError('unavailable', 'unreachable', 'Cannot reach it.')
    })
    add('a', one)
    add('b', one)
    await paused(1)
    clock.now += limits.deliveryDays.value * 24 * hour + 1
    await empty()
    expect(tries[one]).toEqual(['a'])
    await eventually(() => expect(sql.values('SELECT address FROM paused_addresses')).toEqual([]))
  })

  it('reaches a live server behind more hanging ones than it has places, and crowds none', async () => {
    const { add, tries } = start((_, address, signal) => (address === one ? 202 : hang(signal)))
    const servers = Array.from({ length: 2 * limits.deliveriesAtOnce.value }, (_, n) => `https://${n}.test/inbox`)
    const crowd = Array.from({ length: 500 }, (_, n) => `https://crowd.test/users/${n}/inbox`)
    add('a', ...crowd, ...servers, one)
    add('b', one)
    await eventually(() => expect(tries[one]).toEqual(['a', 'b']))
    expect(crowd.filter((inbox) => inbox in tries).length).toBeLessThanOrEqual(limits.deliveriesPerServer.value)
  })

  it('sends nothing that was rolled back or withdrawn', async () => {
    const { add, sql, queue, tries, empty } = start(() => 202)
    const failing = () => {
      add('rolled back', one)
      throw new Error('The disk is full')
    }
    expect(() => sql.transaction(failing)).toThrow()
    add('withdrawn', one)
    add('kept', one)
    queue.withdraw('withdrawn')
    await empty()
    expect(tries[one]).toEqual(['kept'])
  })

  it('takes up after a restart what was under way, and remembers a pause', async () => {
    const dir = mkdtempSync(join(tmpdir(), 'fora-queue-'))
    cleanUp.push(() => rmSync(dir, { recursive: true }))
    const options = { file: join(dir, 'host.sqlite'), clock: { now: 0 } }
    const before = start(
      (activity, address, signal) => (address === two ? 503 : activity === 'a' ? 202 : hang(signal)),
      options,
    )
    before.add('a', one, two)
    before.add('b', one)
    await eventually(() => expect(before.tries).toEqual({ [one]: ['a', 'b'], [two]: ['a'] }))
    await before.stop()

    const after = start(() => 202, options)
    await after.round()
    expect([after.tries[one], after.tries[two]]).toEqual([['b'], undefined])
    options.clock.now += hour
    await after.empty()
    expect(after.tries[two]).toEqual(['a'])
  })
})

it('pauses three times as long after each failure, and never beyond the limit', () => {
  const longest = limits.deliveryPauseSeconds.value * 1000
  expect([1, 2, 3, 5000].map((failures) => pauseMs(failures, { outcome: 'failed' }, 0))).toEqual([
    1000,
    3000,
    9000,
    longest,
  ])
  const after = (wait: string) => pauseMs(1, resultOf({ status: 503, headers: { 'retry-after': wait } }, 0), 0)
  expect(['9'.repeat(400), 'soon', '', '0'].map(after)).toEqual([longest, 1000, 1000, 1000])
})

it('makes a pause within its bounds of any Retry-After', () => {
  const dates = fc.date({ noInvalidDate: true }).map((date) => date.toUTCString())
  const property = fc.property(fc.oneof(fc.string(), fc.bigInt().map(String), dates), (asked) => {
    const pause = pauseMs(1, resultOf({ status: 429, headers: { 'retry-after': asked } }, 1.8e12), 0)
    expect(pause).toBeGreaterThanOrEqual(1000)
    expect(pause).toBeLessThanOrEqual(limits.deliveryPauseSeconds.value * 1000)
  })
  fc.assert(property, { seed: 1, numRuns: 500 })
})
