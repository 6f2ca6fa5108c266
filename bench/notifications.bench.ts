// A vote opens in a large community, whose every member gets it in their list, by mail and by push.
import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { createECDH, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { setTimeout as sleep } from 'node:timers/promises'
import { pino } from 'pino'
import { localHostConfig } from '../localnet/local-host.ts'
import { startHost } from '../relay/host.ts'
import { quietPort } from '../test/support/ports.ts'
import { report, reportAlone, scaled } from './harness.ts'
import { scratchFiles } from './post-corpus.ts'
import { startLargeCommunity } from './scale/large-community.ts'

const members = scaled(10_000)
const fileOf = scratchFiles()
const sinks = fork(new URL('notifications/sinks.ts', import.meta.url))
const [[mailPort, pushPort]] = await once(sinks, 'message')
// The log ends within the first vote.
const { chain, did } = await startLargeCommunity(fileOf('chain'), members, 2 * members + 20)
const local = localHostConfig(chain, did, fileOf('host'), await quietPort(), 1)
const host = await startHost({ ...local, smtpUrl: `smtp://127.0.0.1:${mailPort}` }, { log: pino({ level: 'silent' }) })
await host.ready()
// It shares this process, and its blocks' waits for the disk would count as the host's.
await chain.stop()

const community = host.context.communities.get(did)
const { sql, authors } = host.jobs.posts.store
const { subscriptions } = host.jobs.notifications
const view = community.view()
const keys = { p256dh: createECDH('prime256v1').generateKeys('base64url'), auth: randomBytes(16).toString('base64url') }
sql.transaction(() => {
  for (const { did, handle } of view.members()) {
    const member = authors.member(community, did)
    subscriptions.setMail(member, `${handle}@members.example`, handle, 'instant')
    for (const each of subscriptions.awaiting(handle)) subscriptions.confirm(each)
    subscriptions.addPush(member, { endpoint: `http://127.0.0.1:${pushPort}/${handle}`, keys }, '', 'instant')
  }
})
// Neither its proposer is told of it, nor those who have voted.
const { proposer } = view.proposal(1) ?? assert.fail('no proposal')
const told = view
  .members()
  .filter(({ did, status }) => status === 'active' && did !== proposer && !view.ballot(1, did)).length
const [opened] = community.log.entries({ limit: 1, kinds: ['proposal_opened'] })
await sleep(1500)

const delays = monitorEventLoopDelay({ resolution: 1 })
const start = performance.now()
delays.enable()
sql.run('REPLACE INTO notification_cursors VALUES (?, ?, 0)', community.id, (opened?.seq ?? 0) - 1)
host.context.events.emit('log', did)
let taken = { mail: 0, push: 0 }
while (Math.min(taken.mail, taken.push) < told) {
  await sleep(200)
  sinks.send('count')
  ;[taken] = await once(sinks, 'message')
}
delays.disable()
const seconds = (performance.now() - start) / 1000
assert.deepEqual(taken, { mail: told, push: told })
sinks.disconnect()
await host.stop()

const size = `${members.toLocaleString('en')} members`
report({
  name: `Longest stall of the event loop in telling ${size} of a vote`,
  unit: 'ms',
  fora: delays.max / 1e6,
  baseline: { name: 'budget', value: 100 },
  target: { atMost: 1 },
})
reportAlone('Until each has it by mail and by push', seconds, 's')
