import { storeCode } from '../../chain-client/deployment/code.ts'
import { checksums } from '../../contracts-abi/checksums.ts'
import { readCode } from '../../contracts-abi/code.ts'
import type { ProposalAction } from '../../contracts-abi/community.ts'
import { upgradeThroughHosts } from '../../member-client/upgrade.ts'
import { exposures, isUpgraded, openUpgrade, upgradeNotes, upgradeProposal } from '../../protocol/community/upgrade.ts'
import { type Did, parseContractDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { openChains, openOwnAccount } from '../chains.ts'
import { agreed } from '../input/prompt.ts'
import { openAccess, paysItself } from '../member.ts'
import type { Session } from '../session.ts'
import { openGovernance } from './open.ts'
import { openProposal } from './propose.ts'

export async function upgrade(session: Session, flags: { dryRun?: boolean; yes?: boolean }): Promise<void> {
  const governance = await openGovernance(session)
  const view = governance.view()
  const checksum = checksums.community
  if (isUpgraded(view)) {
    const { version } = view.summary
    return session.print(
      { version, upToDate: true },
      `The community runs version ${version} of the contract, the latest.`,
    )
  }
  const preview = [
    'The community runs version 1 of the contract. Version 2 changes this:',
    ...exposures.map(([today, upgraded]) => `  Now:   ${today}\n  After: ${upgraded}`),
    upgradeNotes.join('\n'),
    `The new code's checksum is ${checksum}.\n\`npm run build:contracts\` builds the same bytes from source.`,
  ].join('\n\n')
  if (flags.dryRun)
    return session.print({ version: 1, upToDate: false, checksum, exposures, notes: upgradeNotes }, preview)

  const open = openUpgrade(view)
  if (open !== undefined)
    throw new ForaError(
      'conflict',
      'already',
      `Proposal ${open.id} is that upgrade. Vote on it: fora vote ${open.id} yes`,
    )
  session.tell(preview)
  await agreed(session, flags, 'Open the vote on this upgrade?')
  await openProposal(session, governance, { ...upgradeProposal, actions: [await upgradeAction(session, view.did)] })
}

async function upgradeAction(session: Session, community: Did): Promise<ProposalAction> {
  const { hosts } = await openAccess(session)
  if (!paysItself(session, hosts)) return upgradeThroughHosts(hosts, community)
  const chain = (await openChains(session)).get(parseContractDid(community).chain)
  return { migrate: await storeCode(await openOwnAccount(session, chain), readCode('community')) }
}
