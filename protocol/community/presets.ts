import type { ParameterChanges, Parameters } from '../../contracts-abi/community.ts'
import { day } from '../time.ts'
import { flattenParameters } from './describe-actions.ts'

export interface Preset {
  readonly summary: string
  readonly parameters: Parameters
}

/** Each delay leaves time to notice an officer's abuse and then to hold a whole vote, twice over. */
export const presets = {
  'co-op': {
    summary: 'a small group that votes its members in',
    parameters: {
      votingPeriod: 5 * day,
      delay: 14 * day,
      quorum: 50,
      thresholds: { parameters: 66, rules: 50, elections: 50 },
      changeVote: true,
      closeEarly: true,
      stake: 1,
      dormancy: 180 * day,
      enrolment: 'vote',
      admittorsDecide: 'majority',
      enforcersDecide: 'majority',
      verifyOnChain: true,
      guestReplies: true,
    },
  },
  forum: {
    summary: 'anyone may join and post, and admittors grant votes',
    parameters: {
      votingPeriod: 7 * day,
      delay: 21 * day,
      quorum: 20,
      thresholds: { parameters: 66, rules: 50, elections: 50 },
      changeVote: true,
      closeEarly: true,
      stake: 1,
      dormancy: 180 * day,
      enrolment: 'open',
      admittorsDecide: 'majority',
      enforcersDecide: { at_least: 1 },
      verifyOnChain: true,
      guestReplies: true,
    },
  },
} as const satisfies Record<string, Preset>

export function adjustParameters(base: Parameters, changes: ParameterChanges): Parameters {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined && value !== null)
  const { parametersThreshold, rulesThreshold, electionsThreshold, ...rest } = {
    ...flattenParameters(base),
    // Whoever chooses whether ballots may change gets the contract's own pairing, unless they choose this too.
    ...(changes.changeVote != null && { closeEarly: undefined }),
    ...Object.fromEntries(given),
  }
  return {
    ...rest,
    thresholds: { parameters: parametersThreshold, rules: rulesThreshold, elections: electionsThreshold },
  }
}
