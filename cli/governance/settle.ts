import { dormancyChecks } from '../../chain-client/silent-members.ts'
import { readEffect } from '../../chain-client/transactions/landing.ts'
import { nextDue } from '../../protocol/community/due.ts'
import { isUpgraded } from '../../protocol/community/upgrade.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { openChains, openOwnAccount } from '../chains.ts'
import { openCommunity } from '../member.ts'
import type { Session } from '../session.ts'
import { describeEntries, withoutText } from './history.ts'

/** Does what hosts do by themselves, so that a vote takes effect even if every host refuses to close it. */
export async function settle(session: Session): Promise<void> {
  const community = await openCommunity(session)
  const { chain, contract } = parseContractDid(community.did)
  const sender = await openOwnAccount(session, (await openChains(session)).get(chain))
  const execute = async (message: unknown): Promise<void> => {
    const sent = await sender.execute(contract, message)
    await readEffect(sender.chain, sent, () => community.access.logs.refresh(community.did, sent.height))
  }
  const known = community.entries.length
  for (;;) {
    const due = nextDue(community.view(), community.complete.time)
    if (due === undefined) break
    const before = community.entries.length
    const refusal = await execute(due).then(
      () => undefined,
      (error: unknown) => {
        if (error instanceof ForaError && error.kind === 'refused') return error
        throw error
      },
    )
    if (refusal !== undefined) await community.access.logs.refresh(community.did, (await sender.chain.latest()).height)
    // A refusal is no failure if the log has moved on: a host was quicker.
    if (refusal !== undefined && community.entries.length === before) throw refusal
  }
  if (isUpgraded(community.view()) && !community.view().summary.dissolved) {
    for await (const check of dormancyChecks(sender.chain, contract)) {
      await execute(check)
    }
  }
  const entries = community.entries.slice(known)
  session.print(
    { height: community.complete.height, entries: entries.map(withoutText) },
    entries.length === 0
      ? 'Nothing is due.'
      : describeEntries(entries, { view: (height) => community.view(height), entries: () => community.entries }),
  )
}
