import type { ExecuteMsg, SilentPage } from '../contracts-abi/community.ts'
import type { Chain } from './chain.ts'

/** Keeps a transaction within an ordinary block. */
const markedAtOnce = 50

/** The messages that mark as dormant everyone who is, by the contract's own account. */
export async function* dormancyChecks(chain: Chain, contract: string): AsyncGenerator<ExecuteMsg> {
  let after: string | undefined
  do {
    const page = await chain.query<SilentPage>(contract, { silent: { after } })
    for (let start = 0; start < page.members.length; start += markedAtOnce) {
      yield { mark_dormant: { members: page.members.slice(start, start + markedAtOnce) } }
    }
    // Members come in order, so a node that does not move on cannot keep this going.
    after = page.after != null && page.after > (after ?? '') ? page.after : undefined
  } while (after !== undefined)
}
