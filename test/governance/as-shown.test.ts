// A vote is on exactly what was shown, and undoes no other decision.
import { describe, expect, it } from 'vitest'
import { Sandbox } from '../../localnet/embedded/sandbox.ts'
import { describeAction } from '../../protocol/community/describe-actions.ts'
import { describeEntry } from '../../protocol/community/describe-log.ts'
import { settingsMet, settingsShown } from '../../protocol/community/describe-proposal.ts'
import { actionSchema } from '../../protocol/community/input.ts'
import { warningsOnOpening, warningsOnVoting } from '../../protocol/community/overwrites.ts'
import { prepareAction } from '../../protocol/community/prepare.ts'
import { forFeeds } from '../../protocol/community/withheld.ts'
import {
  ana,
  ben,
  cyd,
  dov,
  eve,
  person,
  SandboxCommunity,
  votingPeriod,
  zoe,
} from '../support/chain/sandbox-community.ts'

const message = { rules: ['Be kind', 'No selling'], seedHosts: ['https://a.example'] }

/** Opens each as the command or a page would, and then passes them in turn. */
async function passAll(community, ...written) {
  const ids = []
  for (const action of written) ids.push(await community.propose([actionSchema(community.view()).parse(action)]))
  for (const id of ids) await community.vote(id, 'yes', [ana, ben, cyd])
  return ids.map((id) => community.proposal(id).decision)
}

describe('of two open proposals that both pass', () => {
  it.each([
    [{ edit_rules: { add: ['A'] } }, { edit_rules: { add: ['B'] } }, { rules: ['Be kind', 'No selling', 'A', 'B'] }],
    [
      { set_rules: { rules: ['No selling'] } },
      { set_rules: { rules: [...message.rules, 'B'] } },
      { rules: ['No selling', 'B'] },
    ],
    [
      { set_seed_hosts: { hosts: ['a.example', 'b.example'] } },
      { set_seed_hosts: { hosts: ['c.example'] } },
      { seedHosts: ['https://b.example', 'https://c.example'] },
    ],
    [
      { set_content_kinds: { kinds: ['text', 'image'] } },
      { set_content_kinds: { kinds: ['document', 'text'] } },
      { contentKinds: ['text', 'image', 'document'] },
    ],
    [
      { set_profile: { name: 'Plots' } },
      { set_profile: { summary: 'Digging' } },
      { profile: { name: 'Plots', summary: 'Digging' } },
    ],
    [{ set_parameters: { quorum: 40 } }, { set_parameters: { quorum: 40 } }, { parameters: { quorum: 40 } }],
  ])('both stand: %j and %j', async (first, second, settings) => {
    const community = await SandboxCommunity.found({ message })
    expect(await passAll(community, first, second)).toMatchObject([{ outcome: 'passed' }, { outcome: 'passed' }])
    expect(community.view().settings).toMatchObject(settings)
  })

  it.each([
    [{ set_profile: { name: 'Plots' } }, { set_profile: { name: 'Beds' } }],
    [{ set_parameters: { quorum: 40 } }, { set_parameters: { quorum: 30, guestReplies: false } }],
    [{ set_power: { member: 'dov', power: 0 } }, { set_power: { member: 'dov', power: 2 } }],
    [{ set_budget: { member: 'ana', budget: 0 } }, { set_budget: { member: 'ana', budget: 1 } }],
    [{ edit_rules: { add: ['A'] } }, { set_rules: { rules: ['No selling', 'Be kind'] } }],
  ])('the second fails where it would undo the first: %j and %j', async (first, second) => {
    const community = await SandboxCommunity.found({ message })
    const [one, other] = await passAll(community, first, second)
    expect(other).toMatchObject({ outcome: 'failed', reason: expect.stringContaining('proposal 1 changed this') })
    expect(community.view().settings).toEqual(community.view(one.height).settings)
  })

  it('the earlier deadline closes first, whoever sends what', async () => {
    const community = await SandboxCommunity.found()
    const [first, second] = [await community.propose(), await community.propose()]
    community.sandbox.advance(votingPeriod)
    expect(() => community.execute({ close: { proposal: second } })).toThrow(`[out_of_order] close: proposal ${first}`)
  })
})

describe('on the first version', () => {
  it('clients warn before a list is overwritten, and the record shows what was dropped', async () => {
    const community = await SandboxCommunity.found({ version: 1, message })
    const adding = (rule) => [actionSchema(community.view()).parse({ edit_rules: { add: [rule] } })]
    const first = await community.propose(adding('A'))
    expect(warningsOnOpening(adding('B'), community.view())).toEqual([expect.stringContaining('so does proposal 1')])
    const second = await community.propose(adding('B'))
    await community.vote(first, 'yes', [ana, ben, cyd])
    const open = community.proposal(second)
    expect(warningsOnVoting(open, community.view(), settingsShown(community, open))).toEqual([
      expect.stringContaining('Drop the rule “A”'),
    ])

    const { settings } = community.view()
    const passed = await community.vote(second, 'yes', [ana, ben, cyd])
    const view = community.view()
    expect(describeAction(passed.actions[0], view, settingsMet(community, passed, view))).toBe(
      'Drop the rule “A”; Add the rule “B”',
    )
    expect(describeEntry(community.entries.at(-2), view, settings)).toContain('Dropped: “A”. Added: “B”')
  })

  it.each([
    [{ set_parameters: { parametersThreshold: '2/3' } }],
    [{ set_parameters: { guestThreads: 'open' } }],
    [{ call_off: { proposal: 1 } }],
    [{ edit_content_kinds: { add: ['document'] } }],
  ])('%j is said to need the upgrade', async (action) => {
    const community = await SandboxCommunity.found({ version: 1 })
    expect(() => actionSchema(community.view()).parse(action)).toThrow(/needs the upgraded voting rules.*fora upgrade/)
  })

  it('no ballot is signed for a proposal that is not there', async () => {
    const community = await SandboxCommunity.found({ version: 1 })
    expect(() => prepareAction({ vote: { proposal: 1, choice: 'yes' } }, community.view())).toThrow(
      'there is no proposal 1',
    )
  })
})

describe('a ballot', () => {
  it.each([[undefined], ['00'.repeat(32)]])(
    'signed before its proposal existed, with the hash %s, never counts',
    async (hash) => {
      const community = await SandboxCommunity.found()
      const early = await community.sign(ben, { vote: { proposal: 1, choice: 'yes', hash } })
      expect(community.submit(early)[0].refused.code).toBe('unknown_proposal')
      await community.propose()
      expect(community.submit(early)[0].refused.code).toBe('other_proposal')
    },
  )

  it('stands if its member then leaves, but none is taken from one who has left or lost their vote', async () => {
    const community = await SandboxCommunity.found({
      offers: { ana: { power: 9 } },
      parameters: { changeVote: true, closeEarly: true },
    })
    const id = await community.propose()
    await community.vote(id, 'no', [ben])
    for (const member of [ben, cyd]) await community.act(member, { leave: {} })
    await community.pass([{ ban: { of: 'member', target: dov.did, reason: 'Spam' } }])
    for (const member of [ben, cyd, dov])
      expect(await community.refusal(member, { vote: { proposal: id, choice: 'yes' } })).toMatch(
        /^\[no_power\] signer: you have left/,
      )
    expect(community.proposal(id).tally).toEqual({ yes: 0, no: 1, abstain: 0 })
  })

  it('can be changed until the ballots settle the proposal', async () => {
    const community = await SandboxCommunity.found({ parameters: { changeVote: true, closeEarly: true } })
    const id = await community.propose()
    await community.vote(id, 'no', [ana, ben])
    expect(await community.vote(id, 'yes', [ana, ben, cyd])).toMatchObject({
      tally: { yes: 3, no: 0 },
      decision: { outcome: 'passed' },
    })
  })
})

it.each([
  [2, 1, 'passed'],
  [33, 17, 'rejected'],
])('a threshold of 2/3 is exact: %i to %i is %s', async (yes, no, outcome) => {
  const offers = { ana: { power: yes }, ben: { power: no } }
  const community = await SandboxCommunity.found({ people: [ana, ben], offers, parameters: { rulesThreshold: '2/3' } })
  const id = await community.propose()
  await community.vote(id, 'no', [ben])
  expect(await community.vote(id, 'yes', [ana])).toMatchObject({ threshold: '2/3', decision: { outcome } })
})

it('a proposer alone can withdraw, which frees their place and ends the vote', async () => {
  const community = await SandboxCommunity.found()
  const [id] = [await community.propose(), await community.propose(), await community.propose()]
  expect(await community.refusal(ben, { withdraw: { proposal: id } })).toMatch(/^\[forbidden\]/)
  await community.act(ana, { withdraw: { proposal: id } })
  expect(JSON.parse(community.document()).decisions).toMatchObject([{ proposal: id, outcome: 'withdrawn' }])
  expect(await community.refusal(ben, { vote: { proposal: id, choice: 'yes' } })).toMatch(/^\[closed\]/)
  expect(await community.propose()).toBe(4)
})

it('a banned member’s proposal is voted on, and its words are withheld unless it passes', async () => {
  const community = await SandboxCommunity.found()
  await community.ban(dov)
  const removal = { dismiss: { member: eve.did, office: 'enforcer', forCause: true } }
  const actions = [{ edit_rules: { add: ['ABUSE'], drop: [] } }, removal]
  const id = await community.act(dov, { propose: { title: 'ABUSE', text: 'ABUSE', actions } })
  const shown = () => forFeeds(community.proposal(id), community.view())
  expect(shown().actions).toEqual([removal])
  expect(JSON.stringify(shown()) + describeEntry(community.entries.at(-1), community.view())).not.toContain('ABUSE')
  await community.vote(id, 'yes', [ana, ben, cyd])
  expect(shown().title).toBe('ABUSE')
})

describe('a stranger', () => {
  it.each(['admin', 'admin_1', '_moderator', 'everyone', 'gardeners'])('cannot take the handle %s', async (handle) => {
    const community = await SandboxCommunity.found()
    expect(await community.refusal(zoe, { join: { handle } })).toMatch(/^\[(reserved|duplicate)\] handle:/)
  })

  it('cannot take the handle that the community changes to', async () => {
    const community = await SandboxCommunity.found()
    await community.pass([{ edit_profile: { handle: 'plots' } }])
    expect(await community.refusal(person('plots'), { join: { handle: 'plots' } })).toMatch(/^\[duplicate\] handle:/)
  })

  it('who keeps asking can be banned, waiting or not, and let back', async () => {
    const community = await SandboxCommunity.found()
    await community.join(zoe)
    await community.ban(zoe)
    expect(community.view().applications()).toEqual([])
    expect(await community.refusal(zoe, { join: { handle: 'zoe2' } })).toMatch(/^\[banned\]/)
    await community.unban(zoe)
    await community.join(zoe)
    await community.act(ana, { support: { decline: { member: zoe.did } } })
    await community.ban(zoe)
    expect(await community.refusal(zoe, { join: { handle: 'zoe' } })).toMatch(/^\[banned\]/)
  })
})

it.each([
  ['fora-local', 14, 15],
  ['juno-1', 3599, 3600],
])('on %s a voting period of %i seconds is refused, and one of %i is not', async (chainId, short, enough) => {
  const community = await SandboxCommunity.found({}, new Sandbox({ chainId }))
  const setting = (votingPeriod) => ({ propose: { title: 'Quick', actions: [{ set_parameters: { votingPeriod } }] } })
  expect(await community.refusal(ana, setting(short))).toContain(`votingPeriod: at least ${enough} seconds`)
  expect(await community.refusal(ana, setting(enough))).toBe('accepted')
  expect(() => new SandboxCommunity({ parameters: { votingPeriod: short } }, new Sandbox({ chainId }))).toThrow(
    'votingPeriod',
  )
})
