import { it } from 'vitest'
import { playMainJob } from './main-job.ts'

it('votes on wasmd, resolves every height and tells the fediverse', () => playMainJob('wasmd'), 240_000)

it('votes on the embedded chain, resolves every height and tells the fediverse', () => playMainJob('embedded'), 240_000)
