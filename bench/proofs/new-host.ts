// The host of catch-up.bench.ts, in a process of its own so that its memory can be told. It prints what it measured.
import { startBareHost } from '../../test/support/bare-host.ts'
import { milliseconds } from '../harness.ts'

const { did, chain, mnemonic } = JSON.parse(process.argv[2] ?? '')
const host = await startBareHost(did, { chains: [chain], mnemonic })
const ms = await milliseconds(() => host.context.watcher.reached(did, 0, 600_000))
const { complete, cursor } = host.community().log
await host.stop()
console.log(
  JSON.stringify({ ms, trust: complete?.trust, entries: cursor.seq, bytes: process.resourceUsage().maxRSS * 1024 }),
)
