// A new host proves, folds and stores a long log on wasmd, beside a loop that only fetches the same pages.
import { rmSync } from 'node:fs'
import { connectChain } from '../chain-client/chain.ts'
import { fetchPage } from '../chain-client/log/log-pages.ts'
import { readLog } from '../chain-client/log/read-log.ts'
import { localHostConfig } from '../localnet/local-host.ts'
import { parseContractDid } from '../protocol/did.ts'
import { interleaved, milliseconds, report, scaled } from './harness.ts'
import { scratchFiles } from './post-corpus.ts'
import { startLongHistory } from './proofs/long-history.ts'
import { spawnShippedHost } from './shipped-host.ts'

const entries: number = scaled(100_000)
const { local, did } = await startLongHistory(entries)
const { contract } = parseContractDid(did)
const dir = scratchFiles()('host')
let megabytes = 0

function onlyFetch(): Promise<void> {
  return connectChain(local.config).nodes.use(async (node) => {
    for (let seq = 0, head = 1; seq < head; ) {
      const page = await fetchPage(node, contract, seq)
      seq += page.entries.length
      head = page.head.seq
    }
  })
}

async function prove(): Promise<void> {
  let read = 0
  for await (const page of readLog(connectChain(local.config), contract)) read += page.entries.length
  if (read < entries) throw new Error(`Only ${read} entries were proved.`)
}

async function newHost(): Promise<number> {
  rmSync(dir, { recursive: true, force: true })
  const host = await spawnShippedHost({ ...localHostConfig(local, did, dir, 0, 1), pollMs: undefined })
  const ms = await milliseconds(host.caughtUp)
  megabytes = Math.max(megabytes, host.peakMegabytes())
  const { trust, head } = await (await fetch(`${host.url}/api/v1/contracts/${did}/log?after=${2 ** 40}`)).json()
  await host.process.stop()
  if (trust !== 'proved' || head.seq < entries) throw new Error(`The host has ${head.seq} entries, as ${trust}.`)
  return ms
}

try {
  const [fetching, proving, hosting] = await interleaved(3, [
    () => milliseconds(onlyFetch),
    () => milliseconds(prove),
    newHost,
  ])
  const size = `${entries.toLocaleString('en')} log entries`
  const against = {
    unit: 's',
    baseline: { name: 'fetching their pages', value: fetching / 1000 },
    target: { atMost: 1.5 },
  }
  report({ name: `Reading ${size} with proofs`, fora: proving / 1000, ...against })
  report({ name: `A new host proving, folding and storing ${size}`, fora: hosting / 1000, ...against })
  const budget = { baseline: { name: 'budget', value: 256 }, target: { atMost: 1 } }
  report({ name: "That host's peak memory", unit: 'MB', fora: megabytes, ...budget })
} finally {
  await local.stop()
}
