// Builds wasmd unless it is there, so that no test or benchmark spends its time limit on that.
import { findWasmd } from '../localnet/wasmd/binary.ts'

console.log(await findWasmd(console.error))
