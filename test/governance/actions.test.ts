import { describe, expect, it } from 'vitest'
import { describeAction } from '../../protocol/community/describe-actions.ts'
import {
  ana,
  ben,
  cyd,
  delay,
  dov,
  eve,
  SandboxCommunity,
  votingPeriod,
  zoe,
} from '../support/chain/sandbox-community.ts'

const post = 'ab'.repeat(32)
const guest = 'https://social.example/users/troll'
const banOf = (of, target) => ({ ban: { of, target, reason: 'Spam' } })
const member = (who, fields) => expect.objectContaining({ member: who.did, ...fields })

describe('a passed proposal', () => {
  it.each([
    [
      { set_parameters: { votingPeriod: 60, rulesThreshold: 75 } },
      'Voting period: 1 hour → 1 minute; To change rules: a majority → 75% yes',
      { parameters: { votingPeriod: 60, delay: 7200, thresholds: { rules: 75, elections: 50 } } },
    ],
    [{ set_rules: { rules: ['Be kind'] } }, 'Add the rule “Be kind”', { rules: ['Be kind'] }],
    [
      { set_profile: { name: 'Plots', handle: 'plots', summary: 'Digging' } },
      'Call the community “Plots” (plots), described as “Digging”',
      { profile: { displayName: 'Plots', handle: 'plots', about: 'Digging' } },
    ],
    [
      { set_content_kinds: { kinds: ['text', 'image'] } },
      'Allow these kinds of content: text and image',
      { contentKinds: ['text', 'image'] },
    ],
    [
      { set_seed_hosts: { hosts: ['https://a.example'] } },
      'Change the hosts from none to https://a.example',
      { service: [{ type: 'ForaHost', serviceEndpoint: 'https://a.example' }] },
    ],
    [{ block_domain: { domain: 'spam.example' } }, 'Block spam.example', { blockedDomains: ['spam.example'] }],
    [
      { appoint: { member: ben.did, office: 'enforcer' } },
      'Appoint ben as enforcer',
      { enforcers: [{ member: eve.did }, { member: ben.did }] },
    ],
    [
      { dismiss: { member: ana.did, office: 'admittor', forCause: false } },
      'Remove ana as admittor',
      { admittors: [] },
    ],
    [
      { set_budget: { member: ana.did, budget: 3 } },
      'Let ana grant up to 3 votes',
      { admittors: [{ member: ana.did, budget: 3 }] },
    ],
    [
      { admit: { member: zoe.did, power: 2 } },
      'Admit zoe with 2 votes',
      {
        members: expect.arrayContaining([member(zoe, { handle: 'zoe', status: 'active', votingPower: 2 })]),
        controller: expect.arrayContaining([zoe.did]),
      },
    ],
    [
      { set_power: { member: dov.did, power: 7 } },
      'Set the voting power of dov to 7',
      { members: expect.arrayContaining([member(dov, { votingPower: 7 })]) },
    ],
    [
      banOf('member', eve.did),
      'Ban eve: Spam',
      {
        members: expect.arrayContaining([member(eve, { status: 'banned', votingPower: 0 })]),
        bans: [{ banKind: 'member', banned: eve.did, reason: 'Spam' }],
        enforcers: [],
      },
    ],
    [banOf('post', post), 'Ban post abababab: Spam', { bans: [{ banKind: 'post', banned: post }] }],
    [banOf('guest', guest), `Ban the guest ${guest}: Spam`, { bans: [{ banKind: 'guest', banned: guest }] }],
  ])('does what it says: $1', async (action, words, shown) => {
    const community = await SandboxCommunity.found()
    await community.join(zoe)
    expect(describeAction(action, community.view())).toBe(words)
    const { decision } = await community.pass([action])
    expect(JSON.parse(community.document())).toMatchObject(shown)
    expect(JSON.parse(community.document(decision.height - 1))).not.toMatchObject(shown)
  })

  it('can undo a block and a ban, and decline a request', async () => {
    const community = await SandboxCommunity.found()
    await community.join(zoe)
    await community.pass([{ block_domain: { domain: 'spam.example' } }, banOf('member', dov.did), banOf('post', post)])
    expect(community.view().isBlocked('www.Spam.example')).toBe(true)
    await community.pass([
      { unblock_domain: { domain: 'spam.example' } },
      { unban: { of: 'member', target: dov.did } },
      { unban: { of: 'post', target: post } },
      { decline: { member: zoe.did } },
    ])
    expect(JSON.parse(community.document())).toMatchObject({ blockedDomains: [], bans: [] })
    expect(community.view().applications()).toEqual([])
    expect(community.power(dov)).toBe(1)
  })

  it('applies its actions in order, so that later ones build on earlier ones', async () => {
    const community = await SandboxCommunity.found()
    await community.join(zoe)
    await community.pass([
      { admit: { member: zoe.did, power: 1 } },
      { appoint: { member: zoe.did, office: 'admittor' } },
      { set_budget: { member: zoe.did, budget: 4 } },
    ])
    expect(community.view().officer('admittor', zoe.did)?.budget).toBe(4)
  })

  it('applies nothing if one action no longer can, and records why', async () => {
    const community = await SandboxCommunity.found()
    const id = await community.propose([
      { set_rules: { rules: ['Be kind'] } },
      { appoint: { member: dov.did, office: 'enforcer' } },
    ])
    await community.act(dov, { leave: {} })
    await community.vote(id, 'yes', [ana, ben, cyd])
    const reason = `action 2, member: ${dov.did} is not a member`
    expect(JSON.parse(community.document())).toMatchObject({ rules: [], decisions: [{ outcome: 'failed', reason }] })
    expect(community.query({ proposal: { proposal: id } }).outcome).toBe('failed')
  })

  it('does not undo another that changed other parameters, and fails if the two clash', async () => {
    const community = await SandboxCommunity.found()
    const changes = [{ votingPeriod: 7000 }, { quorum: 30 }, { delay: 4000 }]
    for (const change of changes) await community.propose([{ set_parameters: change }])
    for (const id of [1, 2, 3]) await community.vote(id, 'yes', [ana, ben, cyd])
    expect(community.view().settings.parameters).toMatchObject({ votingPeriod: 7000, quorum: 30, delay: 7200 })
    expect(community.proposal(3).decision?.reason).toBe('action 1, delay: must be longer than the voting period')
  })

  it('still applies if an officer has done part of it first', async () => {
    const community = await SandboxCommunity.found()
    await community.ban(dov)
    const id = await community.propose([
      { unban: { of: 'member', target: dov.did } },
      { dismiss: { member: eve.did, office: 'enforcer', forCause: true } },
    ])
    await community.unban(dov)
    expect((await community.vote(id, 'yes', [ana, ben, cyd])).decision?.outcome).toBe('passed')
    expect(community.view().officers('enforcer')).toEqual([])
  })

  it('can dissolve the community, after which nothing changes and its history stands', async () => {
    const community = await SandboxCommunity.found()
    const { id } = await community.pass([{ dissolve: {} }])
    community.wait(delay - 10)
    const open = await community.propose()
    const before = community.document()
    community.wait(10)
    const decision = community.proposal(id).decision.enactment
    expect(community.view().summary.dissolved?.height).toBe(decision.height)
    expect(await community.refusal(ana, { vote: { proposal: open, choice: 'yes' } })).toMatch(/^\[dissolved\]/)
    expect(await community.refusal(zoe, { join: { handle: 'zoe' } })).toMatch(/^\[dissolved\]/)
    community.wait(votingPeriod)
    expect(() => community.execute({ close: { proposal: open } })).toThrow('[dissolved]')
    expect(community.document(decision.height - 1)).toBe(before)
  })
})

describe('the document', () => {
  it('names the members as controller, a passed proposal as its method, and every decision', async () => {
    const community = await SandboxCommunity.found()
    await community.pass([])
    await community.vote(await community.propose(), 'no', [cyd, dov, eve])
    await community.propose()
    expect(JSON.parse(community.document())).toMatchObject({
      id: community.did,
      controller: [ana, ben, cyd, dov, eve].map(({ did }) => did),
      verificationMethod: [{ id: `${community.did}#governance`, type: 'PassedProposal', contract: community.address }],
      decisions: [
        {
          proposal: 1,
          outcome: 'passed',
          tally: { yes: 3, no: 0 },
          blockHeight: community.proposal(1).decision?.height,
        },
        { proposal: 2, outcome: 'rejected', tally: { yes: 0, no: 3 }, totalPower: 5 },
      ],
    })
  })
})
