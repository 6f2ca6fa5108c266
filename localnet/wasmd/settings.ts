import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { denom } from './genesis.ts'

export const gasPrice = `0.025${denom}`

export interface NodeSettings {
  readonly rpcPort: number
  readonly peerPort: number
  /** As `<node id>@<host>:<port>`. */
  readonly peers: readonly string[]
  readonly blockMs: number
  readonly pruning: boolean
  readonly indexing: boolean
  readonly minimumGasPrices: string
}

/** Writes only what differs from wasmd's defaults. Every listener is on loopback. */
export function writeSettings(home: string, settings: NodeSettings): void {
  const { rpcPort, peerPort, peers, blockMs, pruning, indexing } = settings
  writeFileSync(
    join(home, 'config', 'config.toml'),
    `log_level = "error"

[rpc]
laddr = "tcp://127.0.0.1:${rpcPort}"
pprof_laddr = ""
max_body_bytes = 4000000

[p2p]
laddr = "tcp://127.0.0.1:${peerPort}"
persistent_peers = "${peers.join()}"
persistent_peers_max_dial_period = "1s"
allow_duplicate_ip = true
addr_book_strict = false
pex = false
flush_throttle_timeout = "10ms"

[consensus]
timeout_commit = "${blockMs}ms"
timeout_propose = "1s"
timeout_prevote = "200ms"
timeout_precommit = "200ms"
peer_gossip_sleep_duration = "20ms"

[storage]
discard_abci_responses = ${!indexing}

[tx_index]
indexer = "${indexing ? 'kv' : 'null'}"
`,
  )
  writeFileSync(
    join(home, 'config', 'app.toml'),
    `minimum-gas-prices = "${settings.minimumGasPrices}"
pruning = "${pruning ? 'everything' : 'nothing'}"

# Nothing dials it, but with both gRPC and the API off a node cannot simulate transactions.
[grpc]
enable = true
address = "127.0.0.1:0"

[grpc-web]
enable = false

[mempool]
max-txs = -1
`,
  )
}
