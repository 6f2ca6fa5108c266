import { expect, it, onTestFinished } from 'vitest'
import { startWasmd } from '../../localnet/wasmd/start.ts'
import { playMainJob } from '../main-job.ts'
import { behindBadNetwork } from '../support/chain/bad-network.ts'

const seed = Number(process.env.FORA_FAULT_SEED ?? 1)

it(`does the main job through a bad network, with blocks of three seconds (seed ${seed})`, async () => {
  const local = await startWasmd({ blockMs: 3000 })
  onTestFinished(local.stop)
  const { chain, network } = await behindBadNetwork(local, seed)
  await playMainJob(chain)
  console.info(network.met)
  expect(Object.entries(network.met).filter(([, count]) => count === 0)).toEqual([])
}, 900_000)
