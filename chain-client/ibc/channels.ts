import { bytesToHex } from '@noble/hashes/utils.js'
import {
  QueryChannelClientStateRequest,
  QueryChannelClientStateResponse,
  QueryChannelRequest,
  QueryChannelResponse,
} from 'cosmjs-types/ibc/core/channel/v1/query'
import type { ConsensusStateWithHeight } from 'cosmjs-types/ibc/core/client/v1/client'
import { QueryConsensusStatesRequest, QueryConsensusStatesResponse } from 'cosmjs-types/ibc/core/client/v1/query'
import { ClientState, ConsensusState } from 'cosmjs-types/ibc/lightclients/tendermint/v1/tendermint'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import type { Seconds } from '../../protocol/time.ts'
import type { Chain } from '../chain.ts'
import { fetchHeader } from '../proofs/fetch-block.ts'

/** A contract's end of an IBC channel, on a node's word. */
export interface ChannelEnd {
  readonly chain: Chain
  readonly contract: string
  readonly channel: string
}

export interface FarEnd {
  readonly channel: string
  readonly contract: string
}

/** The light client with which one chain follows the other. Whoever created it chose all of this. */
export interface ChannelClient {
  readonly id: string
  readonly chainId: string
  readonly trustingPeriod: Seconds
}

const portOf = (contract: string): string => `wasm.${contract}`

function explainFor({ contract, channel }: ChannelEnd): (log: string) => ForaError | undefined {
  const message = `The contract ${contract} has no channel ${quoted(channel)}. A relayer opens one.`
  return (log) =>
    /not found|invalid identifier/.test(log) ? new ForaError('notFound', 'no_channel', message) : undefined
}

export async function farEndOf(end: ChannelEnd): Promise<FarEnd> {
  const { answer } = await end.chain.ask({
    path: '/ibc.core.channel.v1.Query/Channel',
    request: QueryChannelRequest.encode({ portId: portOf(end.contract), channelId: end.channel }).finish(),
    decode: (value) => (QueryChannelResponse.decode(value) as Required<QueryChannelResponse>).channel.counterparty,
    explain: explainFor(end),
  })
  return { channel: answer.channelId, contract: answer.portId.replace(/^wasm\./, '') }
}

export async function clientOf(end: ChannelEnd): Promise<ChannelClient> {
  const { answer } = await end.chain.ask({
    path: '/ibc.core.channel.v1.Query/ChannelClientState',
    request: QueryChannelClientStateRequest.encode({ portId: portOf(end.contract), channelId: end.channel }).finish(),
    decode: (value) => QueryChannelClientStateResponse.decode(value).identifiedClientState,
    explain: explainFor(end),
  })
  if (answer?.clientState?.typeUrl !== ClientState.typeUrl) {
    throw new ForaError('unsupported', 'unknown_client', `Fora can check only channels to CometBFT chains.`)
  }
  const { chainId, trustingPeriod } = ClientState.decode(answer.clientState.value)
  return { id: answer.clientId, chainId, trustingPeriod: Number(trustingPeriod.seconds) }
}

/**
 * Anyone can make a client that bears a chain's id, and later update it from any header that it holds. So each of
 * those is compared with the real chain's. Returns how many there are.
 */
export async function checkClient(chain: Chain, client: ChannelClient, real: Chain): Promise<number> {
  const states = await consensusStates(chain, client.id)
  for (const { height, consensusState } of states) {
    const { root, nextValidatorsHash } = ConsensusState.decode(consensusState?.value ?? new Uint8Array())
    const { header } = await real.nodes.use((node) => fetchHeader(node, Number(height.revisionHeight)))
    const held = [root.hash, nextValidatorsHash].map((hash) => bytesToHex(hash).toUpperCase())
    if (held[0] !== header.app_hash || held[1] !== header.next_validators_hash) {
      const reason = `its client ${client.id} holds a block ${header.height} that is not that chain's`
      throw new ForaError(
        'untrustworthy',
        'false_channel',
        `The channel does not lead to ${real.config.id}: ${reason}.`,
      )
    }
  }
  return states.length
}

async function consensusStates(chain: Chain, clientId: string): Promise<ConsensusStateWithHeight[]> {
  const most = limits.clientHeaders.value
  const request = QueryConsensusStatesRequest.fromPartial({ clientId, pagination: { limit: BigInt(most + 1) } })
  const { answer } = await chain.ask({
    path: '/ibc.core.client.v1.Query/ConsensusStates',
    request: QueryConsensusStatesRequest.encode(request).finish(),
    decode: (value) => QueryConsensusStatesResponse.decode(value).consensusStates,
  })
  if (answer.length >= 1 && answer.length <= most) return answer
  const message = `The client ${clientId} holds no header, or over ${most}, so it cannot be checked. Use a new client.`
  throw new ForaError('tooLarge', 'unchecked_client', message)
}
