import { it } from 'vitest'
import { playMainJob } from './main-job.ts'

it('votes on the embedded chain, resolves every height and tells the fediverse', () => playMainJob('embedded'), 240_000)
