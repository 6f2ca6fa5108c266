import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ForaError } from '../../protocol/errors.ts'
import type { LocalChain } from '../local-chain.ts'
import { findWasmd, type Progress, type WasmdRelease } from './binary.ts'
import { addressPrefix, type Genesis } from './genesis.ts'
import { homeOf, nodeId, openNetwork, saveNetwork } from './homes.ts'
import { freePorts } from './ports.ts'
import { gasPrice, writeSettings } from './settings.ts'
import { Validator } from './validator.ts'

export interface WasmdOptions {
  /** Without one, the chain is deleted when it stops. */
  readonly dir?: string
  /** The first validator's RPC port. Without one, or with 0: the last start's, or any free port. */
  readonly port?: number
  readonly chainId?: string
  /** The pause after each block. */
  readonly blockMs?: number
  readonly validators?: number
  /** The accounts that a new chain funds; ten new ones by default. */
  readonly mnemonics?: readonly string[]
  /** Keeps only the last two states. */
  readonly pruning?: boolean
  /** Indexes transactions and keeps their results, as IBC relayers need. On by default. */
  readonly indexing?: boolean
  readonly release?: WasmdRelease
  /** What the nodes take, as in `app.toml`. The chain's `config` keeps the usual price. */
  readonly minimumGasPrices?: string
  /** Changes the genesis of a new chain. */
  readonly editGenesis?: (genesis: Genesis) => void
  /** Hears how a build of wasmd is going. By default standard error does. */
  readonly progress?: Progress
}

export interface WasmdChain extends LocalChain {
  /** In the order of `config.nodes`. */
  readonly validators: readonly Validator[]
}

/** Starts a real chain on loopback. Its `config` carries a fresh checkpoint, so whoever uses it reads with proofs. */
export async function startWasmd(options: WasmdOptions = {}): Promise<WasmdChain> {
  const { port = 0, blockMs = 300, pruning = false, indexing = true, progress = console.error } = options
  const { minimumGasPrices = gasPrice } = options
  const wasmd = await findWasmd(progress, options.release)
  const dir = options.dir ?? mkdtempSync(join(tmpdir(), 'fora-wasmd-'))
  const validators: Validator[] = []
  const stop = async (): Promise<void> => {
    await Promise.all(validators.map((validator) => validator.stop()))
    if (options.dir === undefined) rmSync(dir, { recursive: true, force: true })
  }
  try {
    const network = await openNetwork(wasmd, dir, options)
    const wishes = network.ports.map((last, index) => (index === 0 && port !== 0 ? port : last))
    const free = await freePorts([...wishes, ...wishes.map(() => 0)])
    const [ports, peerPorts] = [free.slice(0, wishes.length), free.slice(wishes.length)]
    if (port !== 0 && ports[0] !== port) {
      throw new ForaError('conflict', 'port_taken', `Port ${port} is in use. Choose another, or 0 for a free one.`)
    }
    const addresses = peerPorts.map((peerPort, index) => `${nodeId(homeOf(dir, index))}@127.0.0.1:${peerPort}`)
    for (const [index, rpcPort] of ports.entries()) {
      const peers = addresses.filter((_, other) => other !== index)
      const peerPort = peerPorts[index] as number
      writeSettings(homeOf(dir, index), { rpcPort, peerPort, peers, blockMs, pruning, indexing, minimumGasPrices })
      validators.push(new Validator(wasmd, homeOf(dir, index), rpcPort))
    }
    const [checkpoint] = await Promise.all(validators.map((validator) => validator.start()))
    saveNetwork(dir, { ...network, ports })
    const nodes = validators.map(({ url }) => url)
    const config = { id: network.chainId, nodes, addressPrefix, gasPrice, checkpoint }
    return { config, mnemonics: network.mnemonics, validators, stop }
  } catch (error) {
    await stop()
    throw error
  }
}
