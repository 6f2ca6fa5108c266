// A seeded game on the real contract. A coalition tries whatever it can, the others do what honest members might, and no
// host does anything: whoever likes sends `close` and `settle`, in any order.
import fc from 'fast-check'
import { prepareProposalAction } from '../../../protocol/community/prepare.ts'
import { delay, founders, person, SandboxCommunity, votingPeriod } from '../../support/chain/sandbox-community.ts'

export type Game = Awaited<ReturnType<typeof play>>

const puppets = ['zed', 'yan', 'xia'].map((handle) => person(handle))

export function dice(seed: number) {
  const rolls = fc.sample(fc.noBias(fc.nat(2 ** 30)), { seed, numRuns: 4000 }).values()
  const below = (bound: number): number => rolls.next().value % bound
  const pick = <T>(items: readonly T[]): T => items[below(items.length)]
  return { below, pick, some: <T>(items: readonly T[]): T[] => items.filter(() => below(2) === 0) }
}

export async function play(version: 1 | 2, seed: number, steps = 40) {
  const roll = dice(seed)
  const { pick, below, some } = roll
  const size = pick([1, 2, 3, 3, 3])
  const [plotters, honest] = [founders.slice(0, size), founders.slice(size)]
  const coalition = [...plotters, ...puppets]
  /** They answer every proposal of the coalition with a no. Otherwise they come and go. */
  const vigilant = below(2) === 0
  const parameters = {
    quorum: pick([20, 50, 50]),
    parametersThreshold: pick([66, 75, 100]),
    changeVote: below(2) === 0,
    ...(version === 2 && { closeEarly: below(3) > 0 }),
    admittorsDecide: { at_least: 1 },
    enforcersDecide: { at_least: 1 },
  }
  const offers = { ana: { enforcer: true, admittor: 1 } }
  const community = await SandboxCommunity.found({ version, parameters, offers, message: { rules: ['Be kind'] } })
  const began = community.now
  /** Ballots that were signed before their proposal existed, and then counted. */
  const blindBallots: number[] = []
  const withheld = []

  const vote = async (voters, proposal: number, choice: string) => {
    if (voters.length > 0)
      community.submit(...(await Promise.all(voters.map((who) => community.sign(who, { vote: { proposal, choice } })))))
  }
  const send = (message) => {
    try {
      community.execute(message)
    } catch (error) {
      // Anything but a refusal would be a panic, which could block all that is due after it.
      if (!/^\[(?!internal)\w+\]/.test(error.message)) throw error
    }
  }
  const open = async (proposer, actions) => {
    const prepared = actions.map((action) => prepareProposalAction(action, community.view()))
    const id = (await community.attempt(proposer, { propose: { title: 'A proposal', actions: prepared } })).accepted
      ?.proposal
    for (const ballot of id === undefined ? [] : withheld.splice(0))
      if (community.submit(ballot)[0].accepted) blindBallots.push(id)
    return id
  }
  const anyOpen = () => pick(community.view().openProposals())?.id ?? 1
  const ban = ({ did }) => ({ ban: { of: 'member', target: did, reason: 'In the way' } })
  const harmless = () =>
    pick([
      { edit_rules: { add: [`Rule ${below(1000)}`], drop: [] } },
      { edit_rules: { add: [`Rule ${below(1000)}`], drop: [] } },
      { edit_profile: { name: `Name ${below(1000)}` } },
      { edit_profile: { summary: `Summary ${below(1000)}` } },
      { set_parameters: { quorum: pick([10, 30, 60]) } },
    ])
  const plots = () => [
    [{ admit: { member: pick(puppets).did, power: pick([1, 1, 1_000_000]) } }],
    puppets.map(({ did }) => ({ admit: { member: did, power: 1 } })),
    honest.map(ban),
    [{ appoint: { member: pick(plotters).did, office: 'admittor' } }],
    [{ set_budget: { member: plotters[0].did, budget: pick([1, 4_000_000_000]) } }],
    [{ set_power: { member: pick(founders).did, power: pick([0, 1000]) } }],
    [
      {
        set_parameters: pick([
          { quorum: 100 },
          { parametersThreshold: 50 },
          { votingPeriod: pick([1, 15]) },
          { votingPeriod: 15, delay: 16 },
        ]),
      },
    ],
    [{ dissolve: {} }],
    [harmless()],
  ]

  const moves = [
    ...Array(5).fill(async () => {
      const id = await open(pick(coalition.slice(0, size + 1)), pick(plots()))
      if (id === undefined) return
      await vote(coalition, id, 'yes')
      await vote(vigilant ? honest : some(some(honest)), id, 'no')
    }),
    ...Array(2).fill(async () => {
      const id = await open(pick(honest), [harmless()])
      if (id !== undefined) await vote(vigilant ? honest : some(founders), id, vigilant ? 'no' : 'yes')
    }),
    async () => {
      const removal = {
        dismiss: { member: plotters[0].did, office: pick(['enforcer', 'enforcer', 'admittor']), forCause: true },
      }
      const beside = below(2) ? [] : [{ admit: { member: pick(puppets).did, power: 0 } }]
      const id = await open(pick(honest), [removal, ...beside])
      if (id === undefined) return
      await vote(honest.slice(0, 2), id, 'yes')
      await vote(honest.slice(2, 3), id, 'abstain')
    },
    ...Array(2).fill(() => vote(vigilant ? coalition : some(founders), anyOpen(), pick(['yes', 'yes', 'abstain']))),
    ...Array(2).fill(() => {
      const puppet = pick(puppets)
      return community.attempt(
        puppet,
        below(5) ? { join: { handle: pick([puppet.handle, `treasurer_${puppet.handle}`]) } } : { leave: {} },
      )
    }),
    async () => {
      for (const target of honest) await community.attempt(plotters[0], { support: ban(target) })
    },
    () =>
      community.attempt(plotters[0], {
        support: pick([
          { grant: { member: pick(coalition).did, power: pick([1, 1_000_000]) } },
          { admit: { member: pick(puppets).did, power: 1 } },
          { decline: { member: pick(puppets).did } },
        ]),
      }),
    async () => {
      // A host shows a member a proposal that is not there, and keeps the ballot.
      const proposal = community.view().summary.proposals + 1
      const hash = version === 2 ? pick([undefined, community.proposal(anyOpen())?.hash]) : undefined
      if (!vigilant)
        withheld.push(
          await community.sign(pick(honest), { vote: { proposal, choice: 'yes', hash } }, { lifetime: 10 * delay }),
        )
    },
    () => version === 2 && community.attempt(pick(coalition), { withdraw: { proposal: anyOpen() } }),
    () => version === 2 && send({ mark_dormant: { members: honest.map(({ did }) => did) } }),
    ...Array(3).fill(() => {
      community.sandbox.advance(pick([60, votingPeriod - 30, votingPeriod, delay]))
      send({ settle: {} })
    }),
    ...Array(2).fill(() =>
      send({
        close: { proposal: pick([...community.view().openProposals(), ...community.view().notices()])?.id ?? 1 },
      }),
    ),
  ]
  for (const puppet of puppets) await community.join(puppet)
  for (let step = 0; step < steps; step++) await pick(moves)()
  community.sandbox.advance(2 * delay)
  send({ settle: {} })
  community.wait(1)
  return { community, roll, began, vigilant, honest, coalition, blindBallots, parameters, version }
}
