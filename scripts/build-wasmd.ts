// Builds both tested versions of wasmd unless they are there, so that no test or benchmark spends its time limit on that.
import { findWasmd } from '../localnet/wasmd/binary.ts'

for (const release of ['current', 'older'] as const) console.log(await findWasmd(console.error, release))
