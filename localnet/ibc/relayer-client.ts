import type { IbcClient } from '@confio/relayer/build/lib/ibcclient.js'
import type { Link } from '@confio/relayer/build/lib/link.js'
import { DirectSecp256k1HdWallet } from '@cosmjs/proto-signing'
import { GasPrice } from '@cosmjs/stargate'
import { hexToBytes } from '@noble/hashes/utils.js'
import { ForaError } from '../../protocol/errors.ts'
import type { LocalChain } from '../local-chain.ts'

export interface RelayerLibrary {
  readonly IbcClient: typeof IbcClient
  readonly Link: typeof Link
}

/** The relayer is no runtime dependency. Its index needs a package that it does not declare, hence the inner paths. */
export async function loadRelayer(): Promise<RelayerLibrary> {
  try {
    const { IbcClient } = await import('@confio/relayer/build/lib/ibcclient.js')
    const { Link } = await import('@confio/relayer/build/lib/link.js')
    return { IbcClient, Link }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error
    const advice = 'Install it beside Fora with `npm install @confio/relayer@0.12.0`, or run Fora from a clone.'
    throw new ForaError('unavailable', 'no_relayer', `Relaying needs the package @confio/relayer. ${advice}`)
  }
}

/** Signs with the chain's last funded account, which nothing else should use. */
export async function connectRelayer(library: RelayerLibrary, { config, mnemonics }: LocalChain): Promise<IbcClient> {
  const wallet = await DirectSecp256k1HdWallet.fromMnemonic(mnemonics.at(-1) ?? '', { prefix: config.addressPrefix })
  const [account] = await wallet.getAccounts()
  // The relayer's own, older CosmJS declares these two with the same shape.
  const [signer, gasPrice] = [wallet, GasPrice.fromString(config.gasPrice)] as [never, never]
  const client = await library.IbcClient.connectWithSigner(config.nodes[0] ?? '', signer, account?.address ?? '', {
    gasPrice,
    estimatedBlockTime: 100,
    estimatedIndexerTime: 50,
    broadcastPollIntervalMs: 100,
  })
  restorePlainAttributes(client)
  allowUnorderedTimeouts(client)
  return client
}

/** ibc-go 10 emits packets and acknowledgements only in hexadecimal, and the relayer reads only the plain form. */
function restorePlainAttributes({ tm }: IbcClient): void {
  const search = tm.txSearchAll.bind(tm)
  const withPlain = async (query: { query: string }): Promise<unknown> => {
    const found = await search(query)
    for (const event of found.txs.flatMap(({ result }) => [...result.events])) {
      const attributes = event.attributes as { key: string; value: string }[]
      for (const { key, value } of attributes.filter(({ key }) => /^packet_(data|ack)_hex$/.test(key))) {
        attributes.push({ key: key.replace('_hex', ''), value: new TextDecoder().decode(hexToBytes(value)) })
      }
    }
    return found
  }
  Object.assign(tm, { txSearchAll: withPlain })
}

/** ibc-go gives 0 as an unordered channel's next sequence. It then ignores that field of a timeout, but refuses a 0. */
function allowUnorderedTimeouts(client: IbcClient): void {
  const timeOut = client.timeoutPackets.bind(client)
  client.timeoutPackets = (packets, proofs, sequences, height) =>
    timeOut(
      packets,
      proofs,
      sequences.map((sequence) => sequence || 1n),
      height,
    )
}
