import { it, onTestFinished } from 'vitest'
import { startWasmd } from '../localnet/wasmd/start.ts'
import { playMainJob } from './main-job.ts'

it('votes on wasmd, resolves every height and tells the fediverse', () => playMainJob('wasmd'), 240_000)

it('votes on the embedded chain, resolves every height and tells the fediverse', () => playMainJob('embedded'), 240_000)

it('does the same on Cosmos SDK 0.50 with CosmWasm 2.1', async () => {
  const older = await startWasmd({ release: 'older' })
  onTestFinished(older.stop)
  await playMainJob(older)
}, 240_000)
