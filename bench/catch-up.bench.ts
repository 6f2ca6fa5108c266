// A new host proves, folds and stores a long log on wasmd, beside a loop that only fetches the same pages.
import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { connectChain } from '../chain-client/chain.ts'
import { fetchPage } from '../chain-client/log-pages.ts'
import { readLog } from '../chain-client/read-log.ts'
import { parseContractDid } from '../protocol/did.ts'
import { interleaved, milliseconds, report, scaled } from './harness.ts'
import { startLongHistory } from './proofs/long-history.ts'

const entries: number = scaled(100_000)
const { local, did } = await startLongHistory(entries)
const { contract } = parseContractDid(did)
let peakBytes = 0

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
  const script = fileURLToPath(new URL('proofs/new-host.ts', import.meta.url))
  const task = JSON.stringify({ did, chain: local.config, mnemonic: local.mnemonics[1] })
  const result = JSON.parse((await promisify(execFile)(process.execPath, ['--import', 'tsx', script, task])).stdout)
  if (result.trust !== 'proved' || result.entries < entries)
    throw new Error(`The host fell short: ${JSON.stringify(result)}`)
  peakBytes = Math.max(peakBytes, result.bytes)
  return result.ms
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
    target: { atMost: 2 },
  }
  report({ name: `Reading ${size} with proofs`, fora: proving / 1000, ...against })
  report({ name: `A new host proving, folding and storing ${size}`, fora: hosting / 1000, ...against })
  const budget = { baseline: { name: 'budget', value: 256 }, target: { atMost: 1 } }
  report({ name: "That host's peak memory", unit: 'MB', fora: peakBytes / 1e6, ...budget })
} finally {
  await local.stop()
}
