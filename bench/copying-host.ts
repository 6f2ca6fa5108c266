// The new host of replication.bench.ts. It prints its log, then its peak memory in bytes.
import { setTimeout } from 'node:timers/promises'
import { destination, pino } from 'pino'
import { startScriptedHost } from '../test/support/scripted-host.ts'
import { benchCommunity } from './post-corpus.ts'

const [file, peer = '', size] = process.argv.slice(2)
const log = pino(destination({ sync: true }))
const host = await startScriptedHost(benchCommunity().script, { file, peers: [peer], syncMs: 15_000, log })
const isDone = (): boolean => host.replication.status(host.community).some(({ reconciled }) => reconciled)
while (!isDone() || host.count() < Number(size)) await setTimeout(100)
await host.stop()
console.log(process.resourceUsage().maxRSS * 1024)
