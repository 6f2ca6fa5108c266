import { execFile } from 'node:child_process'
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { DirectSecp256k1HdWallet } from '@cosmjs/proto-signing'
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex } from '@noble/hashes/utils.js'
import { base64 } from '@scure/base'
import { z } from 'zod'
import { readStoredFile, writePrivateFile } from '../../member-client/home/files.ts'
import { ForaError } from '../../protocol/errors.ts'
import { addressPrefix, fillGenesis, type Genesis } from './genesis.ts'

const version = 1
const accountCount = 10

const networkSchema = z.object({
  chainId: z.string(),
  mnemonics: z.array(z.string()),
  /** Each validator's RPC port at the last start, which the next one takes again if it is free. */
  ports: z.array(z.int()),
})

/** What a directory remembers of its chain, besides the validators' own homes. */
export type Network = z.output<typeof networkSchema>

interface Wanted {
  readonly chainId?: string
  readonly validators?: number
  readonly mnemonics?: readonly string[]
  readonly editGenesis?: (genesis: Genesis) => void
}

export const homeOf = (dir: string, index: number): string => join(dir, `validator-${index}`)

export function saveNetwork(dir: string, network: Network): void {
  writePrivateFile(join(dir, 'wasmd.json'), JSON.stringify({ version, ...network }, null, 2))
}

/** The chain in a directory, which is created if there is none. */
export async function openNetwork(wasmd: string, dir: string, wanted: Wanted): Promise<Network> {
  const stored = readStoredFile(join(dir, 'wasmd.json'), version, networkSchema)
  if (stored === undefined) return createNetwork(wasmd, dir, wanted)
  const { chainId = stored.chainId, validators = stored.ports.length } = wanted
  if (chainId !== stored.chainId || validators !== stored.ports.length) {
    const holds = `${dir} holds the chain ${stored.chainId} with ${stored.ports.length} validator(s)`
    throw new ForaError('conflict', 'other_chain', `${holds}. Start it as it is, or choose another directory.`)
  }
  return stored
}

async function createNetwork(wasmd: string, dir: string, wanted: Wanted): Promise<Network> {
  const { chainId = 'fora-local', validators = 1 } = wanted
  const homes = Array.from({ length: validators }, (_, index) => homeOf(dir, index))
  if (homes.some((home) => existsSync(join(home, 'data', 'blockstore.db')))) {
    throw new ForaError('conflict', 'other_chain', `${dir} holds a chain but no wasmd.json. Choose another directory.`)
  }
  const initialised = homes.map((home) => {
    rmSync(home, { recursive: true, force: true })
    return promisify(execFile)(wasmd, ['init', 'fora', '--chain-id', chainId, '--home', home])
  })
  const options = { prefix: addressPrefix }
  const opened =
    wanted.mnemonics?.map((words) => DirectSecp256k1HdWallet.fromMnemonic(words, options)) ??
    Array.from({ length: accountCount }, () => DirectSecp256k1HdWallet.generate(12, options))
  const [wallets] = await Promise.all([Promise.all(opened), ...initialised])
  const accounts = (await Promise.all(wallets.map((wallet) => wallet.getAccounts()))).flat()

  const genesis = readConfig<Genesis>(homeOf(dir, 0), 'genesis.json')
  const addresses = accounts.map(({ address }) => address)
  fillGenesis(genesis, addresses, homes.map(consensusKey))
  wanted.editGenesis?.(genesis)
  for (const home of homes) writeFileSync(join(home, 'config', 'genesis.json'), JSON.stringify(genesis))
  const network = { chainId, mnemonics: wallets.map(({ mnemonic }) => mnemonic), ports: homes.map(() => 0) }
  saveNetwork(dir, network)
  return network
}

function readConfig<T>(home: string, name: string): T {
  return JSON.parse(readFileSync(join(home, 'config', name), 'utf8'))
}

export function consensusKey(home: string): Uint8Array {
  return base64.decode(readConfig<{ pub_key: { value: string } }>(home, 'priv_validator_key.json').pub_key.value)
}

/** How peers name a node: by the hash of its public key, which is the second half of the stored one. */
export function nodeId(home: string): string {
  const { value } = readConfig<{ priv_key: { value: string } }>(home, 'node_key.json').priv_key
  return bytesToHex(sha256(base64.decode(value).subarray(32)).subarray(0, 20))
}
