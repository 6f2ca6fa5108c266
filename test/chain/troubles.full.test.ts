import { beforeAll, describe } from 'vitest'
import { type EmbeddedChain, startEmbeddedChain } from '../../localnet/embedded/start.ts'
import { type BareCommunity, foundBareCommunity } from '../support/chain/bare-community.ts'
import { survivesWatchersTroubles } from './troubles.ts'

describe('a host on a troublesome node of the embedded chain', () => {
  let fixture: { local: EmbeddedChain; community: BareCommunity }
  beforeAll(async () => {
    const local = await startEmbeddedChain({ blockMs: 100 })
    fixture = { local, community: await foundBareCommunity(local) }
    return local.stop
  })
  survivesWatchersTroubles(() => fixture)
})
