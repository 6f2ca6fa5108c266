import type { Link, RelayedHeights } from '@confio/relayer/build/lib/link.js'
import { Order, State } from 'cosmjs-types/ibc/core/channel/v1/channel'
import { State as ConnectionState } from 'cosmjs-types/ibc/core/connection/v1/connection'
import { day } from '../../protocol/time.ts'
import type { LocalChain } from '../local-chain.ts'
import { connectRelayer, loadRelayer } from './relayer-client.ts'

const channelVersion = 'fora-keys-1'
/** A busy node's index trails its blocks, so each round looks through the last few again. */
const indexLagBlocks = 20

/** A channel's id at each of its ends. */
export interface ChannelEnds {
  readonly atRegistry: string
  readonly atCommunity: string
}

const portOf = (contract: string): string => `wasm.${contract}`

/** A standard IBC relayer between a chain with registries and a chain with communities. Call one method at a time. */
export class Relayer {
  /** End A is the registries' chain. */
  readonly link: Link
  #heights: RelayedHeights = {}

  private constructor(link: Link) {
    this.link = link
  }

  /** Takes up the connection of an earlier run, or makes one. */
  static async connect(registries: LocalChain, communities: LocalChain): Promise<Relayer> {
    const library = await loadRelayer()
    const [a, b] = await Promise.all([connectRelayer(library, registries), connectRelayer(library, communities)])
    const { connections } = await b.query.ibc.connection.allConnections()
    // Every chain also has a connection to itself, which is not numbered.
    const open = connections.find(({ id, state }) => /\d$/.test(id) && state === ConnectionState.STATE_OPEN)
    return new Relayer(
      await (open === undefined
        ? library.Link.createWithNewConnections(a, b)
        : library.Link.createWithExistingConnections(a, b, open.counterparty.connectionId, open.id)),
    )
  }

  async findChannel(registry: string, community: string): Promise<ChannelEnds | undefined> {
    const { client, connectionID } = this.link.endB
    const { channels } = await client.query.ibc.channel.allConnectionChannels(connectionID)
    const found = channels.find(
      ({ state, portId, counterparty }) =>
        state === State.STATE_OPEN && portId === portOf(community) && counterparty.portId === portOf(registry),
    )
    return found && { atRegistry: found.counterparty.channelId, atCommunity: found.channelId }
  }

  async openChannel(registry: string, community: string): Promise<ChannelEnds> {
    const ports = [portOf(registry), portOf(community)] as const
    const { src, dest } = await this.link.createChannel('A', ...ports, Order.ORDER_UNORDERED, channelVersion)
    return { atRegistry: src.channelId, atCommunity: dest.channelId }
  }

  /** Carries every waiting packet, acknowledgement and timeout, and keeps both chains' clients from expiring. */
  async relay(): Promise<void> {
    const reached = await this.link.checkAndRelayPacketsAndAcks(this.#heights, 0, 2)
    const resumed = Object.entries(reached).map(([name, height]) => [name, Math.max(1, height - indexLagBlocks)])
    this.#heights = Object.fromEntries(resumed)
    await Promise.all([this.link.updateClientIfStale('A', day), this.link.updateClientIfStale('B', day)])
  }
}
