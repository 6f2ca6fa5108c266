import { expect, it, vi } from 'vitest'
import { Loop } from './loop.ts'
import { createLog } from './operations/log.ts'

it('runs again when woken during a round, outlives failures, and logs a repeated one once', async () => {
  const lines: { level: string; msg: string }[] = []
  const log = createLog('info', { write: (line) => void lines.push(JSON.parse(line)) })
  let rounds = 0
  const loop: Loop = new Loop({
    name: 'test',
    log,
    everyMs: 3_600_000,
    run() {
      if (++rounds > 3) return
      loop.wake()
      throw Object.assign(new Error('broken'), { request: { authorization: 'secret' } })
    },
  })
  loop.start()
  await vi.waitUntil(() => rounds === 4, 30_000)
  await loop.stop()
  expect(lines).toMatchObject([
    { level: 'warn', msg: 'broken' },
    { level: 'info', msg: 'working again' },
  ])
  expect(JSON.stringify(lines)).not.toContain('secret')
  expect([rounds, loop.failure]).toEqual([4, undefined])
})
