// What the contract's second version changes, for communities that are still on the first.
import { checksums } from '../../contracts-abi/checksums.ts'
import { ForaError } from '../errors.ts'
import type { Proposal } from './records.ts'
import type { CommunityView } from './view.ts'

export function isUpgraded({ summary }: Pick<CommunityView, 'summary'>): boolean {
  return summary.version !== undefined
}

/** The open proposal to upgrade to this release, if there is one. */
export function openUpgrade(view: CommunityView): Proposal | undefined {
  return view
    .openProposals()
    .find(({ actions }) => actions.some((one) => 'migrate' in one && one.migrate.checksum === checksums.community))
}

export function needsUpgrade(feature: string): ForaError {
  const advice = 'Any member with a vote can propose it, with `fora upgrade` or on the page “Upgrade”.'
  return new ForaError('unsupported', 'needs_upgrade', `${feature} needs the upgraded voting rules. ${advice}`)
}

/** Each way in which the first version can be abused, and what the second does about it. */
export const exposures: readonly (readonly [today: string, upgraded: string])[] = [
  [
    'A bare majority can take over at once, by admitting a friend with many votes or by banning everyone else.',
    'A narrow win changes who may vote only after the delay. Giving out many votes needs the larger majority.',
  ],
  [
    'A few members can dissolve the community, or replace its voting rules, on a quiet day and without warning.',
    'That needs yes from over half of all active votes, then waits out the delay, and can be called off.',
  ],
  [
    'Voting no can help a proposal to pass, because it counts towards the quorum.',
    'Only yes and abstentions count towards the quorum, so a high quorum is harder to reach than before.',
  ],
  [
    'Members who stop taking part can block every decision for good.',
    'After half a year of missed votes they leave the quorum, until they vote again.',
  ],
  [
    'An officer who was voted out can still have their bans take effect, if no host closes the vote in time.',
    'Things take effect in the order of their deadlines, whoever acts first.',
  ],
  [
    'When two proposals change the rules, the hosts or the name, the second wipes out the first.',
    'Both stand. Where they cannot, the second fails and says why.',
  ],
  [
    'Whoever runs the network that records votes could invent a ballot, and nobody could tell.',
    'Every ballot is kept with its signature, so anyone can count again.',
  ],
]

/** What else members should know before they vote for it. */
export const upgradeNotes: readonly string[] = [
  'Members, votes, officers, bans, posts and the whole history stay as they are. Open proposals go on.',
  'Invitation links admit people, a member who lost their keys can get their seat back, proposals can be withdrawn, majorities can be fractions such as 2/3, and guests can be let to start threads.',
  'Hosts and members’ commands need this release of Fora or a later one. It cannot be undone.',
]

export const upgradeProposal = {
  title: 'Upgrade the voting rules',
  text: [
    'This moves the community to the second version of Fora’s contract, the program that counts our votes.',
    exposures.map(([today, upgraded]) => `- ${today} **After the upgrade:** ${upgraded}`).join('\n'),
    upgradeNotes.join(' '),
  ].join('\n\n'),
} as const
