import { describe, expect, it } from 'vitest'
import { actionSchema } from '../../protocol/community/input.ts'
import {
  invitationKey,
  newInvitationCode,
  proveInvitation,
  readInvitationCode,
  requireUnused,
} from '../../protocol/community/invitations.ts'
import { day } from '../../protocol/time.ts'
import { ana, ben, cyd, delay, dov, eve, person, SandboxCommunity, zoe } from '../support/chain/sandbox-community.ts'

const three = [ana, ben, cyd]
const yan = person('yan')
const codesOf = (length) => Array.from({ length }, newInvitationCode)
const batchOf = (codes, power = 1, lifetime = 14 * day) => ({ keys: codes.map(invitationKey), power, lifetime })
const found = (codes?) =>
  SandboxCommunity.found({ parameters: { parametersThreshold: 66 }, message: { invitations: codes && batchOf(codes) } })

const joining = async (community, who, code, signedFor = who) => ({
  join: {
    handle: who.handle,
    invitation: await proveInvitation(code, community.did, signedFor.did, signedFor.key.publicKey),
  },
})
const redeem = async (community, who, code) => community.refusal(who, await joining(community, who, code))

describe('a link from the founding', () => {
  it('admits one person, who votes at once, and the record says who', async () => {
    const [code, spare] = codesOf(2)
    const community = await found([code, spare])
    expect(await redeem(community, zoe, code)).toBe('accepted')
    expect(community.power(zoe)).toBe(1)
    expect(JSON.parse(community.document()).invitations).toMatchObject([{ member: ana.did, unused: 1, votingPower: 1 }])
    expect(await redeem(community, yan, code)).toMatch(/^\[invitation_used\]/)
    expect(() => requireUnused(invitationKey(code), community.view(), community.now)).toThrow(
      'has been used, by zoe. If that was not you, tell ana.',
    )
  })

  it('cannot be taken by a host that sees its use, and is not spent by a refusal', async () => {
    const [code] = codesOf(1)
    const community = await found([code])
    const wes = { ...person('wes'), did: 'did:web:wes.example' }
    expect(await community.refusal(yan, await joining(community, yan, code, zoe))).toMatch(
      /^\[bad_signature\] invitation/,
    )
    expect(await community.refusal({ ...wes, key: yan.key }, await joining(community, wes, code))).toMatch(
      /^\[bad_signature\]/,
    )
    expect(await redeem(community, { ...zoe, handle: 'ben' }, code)).toMatch(/^\[duplicate\] handle/)
    expect(await redeem(community, zoe, code)).toBe('accepted')
  })

  it('expires, and can be revoked or replaced by its holder alone', async () => {
    const [revoked, replaced, late, replacement] = codesOf(4)
    const community = await found([revoked, replaced, late])
    expect(await community.refusal(ben, { reissue: { key: invitationKey(revoked) } })).toMatch(/^\[forbidden\]/)
    await community.act(ana, { reissue: { key: invitationKey(revoked) } })
    await community.act(ana, { reissue: { key: invitationKey(replaced), replacement: invitationKey(replacement) } })
    expect(
      await community.refusal(ana, {
        reissue: { key: invitationKey(replaced), replacement: invitationKey(newInvitationCode()) },
      }),
    ).toMatch(/^\[invitation_revoked\]/)
    for (const code of [revoked, replaced])
      expect(await redeem(community, zoe, code)).toMatch(/^\[invitation_revoked\]/)
    expect(await redeem(community, zoe, replacement)).toBe('accepted')
    community.wait(14 * day)
    expect(await redeem(community, yan, late)).toMatch(/^\[invitation_expired\]/)
    const [batch] = community.view().invitationBatches()
    expect(community.view().invitations(batch.id)).toMatchObject([
      { revoked: true },
      { usedBy: zoe.did },
      { key: invitationKey(late) },
    ])
    expect(() => requireUnused(invitationKey(late), community.view(), community.now)).toThrow(
      'has expired. For a new one, ask ana.',
    )
  })

  it('is revoked with its batch by a vote', async () => {
    const [code] = codesOf(1)
    const community = await found([code])
    await community.pass([{ revoke_invitations: { batch: community.view().invitationBatches()[0].id } }])
    expect(await redeem(community, zoe, code)).toMatch(/^\[invitation_revoked\]/)
    expect(JSON.parse(community.document()).invitations).toEqual([])
  })
})

describe('links by a vote', () => {
  it('that won narrowly give votes only after the delay', async () => {
    const [code] = codesOf(1)
    const community = await found()
    await community.pass([{ invite: batchOf([code]) }], three)
    await redeem(community, zoe, code)
    expect(community.view().member(zoe.did)).toMatchObject({ status: 'active', power: 0 })
    community.wait(delay)
    expect(community.power(zoe)).toBe(1)
  })

  it.each([
    [2, 1],
    [1, 2],
  ])(
    'that are %i with %i votes each need the threshold for parameters, and then count at once',
    async (size, power) => {
      const codes = codesOf(size)
      const community = await found()
      expect(await community.pass([{ invite: batchOf(codes, power) }])).toMatchObject({
        threshold: 66,
        tally: { yes: 4 },
      })
      await redeem(community, zoe, codes[0])
      expect(community.power(zoe)).toBe(power)
    },
  )
})

it('an admittor’s links come out of her budget, and fall with her removal for cause', async () => {
  const codes = codesOf(11)
  const community = await found()
  expect(await community.refusal(ana, { support: { invite: batchOf(codes) } })).toMatch(/^\[over_budget\]/)
  await community.act(ana, { support: { invite: batchOf(codes.slice(0, 4)) } })
  expect(community.view().officer('admittor', ana.did).budget).toBe(6)
  await redeem(community, zoe, codes[0])
  await community.pass([{ dismiss: { member: ana.did, office: 'admittor', forCause: true } }])
  expect(await redeem(community, yan, codes[1])).toMatch(/^\[invitation_revoked\]/)
  community.wait(delay)
  expect([community.power(zoe), JSON.parse(community.document()).invitations]).toEqual([0, []])
})

it('a link is read whole or as its code, and one that was cut off says so', () => {
  const code = newInvitationCode()
  expect([` https://a.example/c/garden/join#${code}\n`, code].map(readInvitationCode)).toEqual([code, code])
  expect(() => readInvitationCode(code.slice(0, -1))).toThrow('incomplete')
})

describe('a member who has lost every key', () => {
  const newAna = { ...zoe, handle: 'ana' }
  async function voted() {
    const community = await found()
    await community.act(newAna, { join: { handle: 'ana', reclaim: true } })
    const { id } = await community.pass(
      [actionSchema(community.view()).parse({ move_seat: { member: 'ana' } })],
      [ben, cyd, dov, eve],
    )
    return { community, id }
  }

  it('gets the handle, power and offices back, after the delay', async () => {
    const { community } = await voted()
    expect(JSON.parse(community.document()).pendingChanges).toMatchObject([
      { member: ana.did, effect: 'move', movedTo: zoe.did },
    ])
    expect(await community.refusal(eve, { support: { ban: { of: 'member', target: zoe.did, reason: 'No' } } })).toMatch(
      /^\[by_vote\]/,
    )
    community.wait(delay - 10)
    expect([community.power(ana), community.power(zoe)]).toEqual([1, 0])
    community.wait(10)
    const view = community.view()
    expect([view.memberByHandle('ana'), view.member(ana.did)]).toMatchObject([
      { did: zoe.did, power: 1 },
      { status: 'left', power: 0, movedTo: zoe.did },
    ])
    expect([view.officers('admittor'), view.summary.totalPower, view.summary.members]).toEqual([
      [{ did: zoe.did, office: 'admittor', budget: 10 }],
      5,
      5,
    ])
    expect(await community.propose([], newAna)).toBe(2)
    expect(await community.refusal(ana, { join: { handle: 'ana' } })).toMatch(/^\[duplicate\] handle/)
  })

  it.each([
    ['the old keys object', (community) => community.act(ana, { keep_seat: {} })],
    ['the members call it off', (community, proposal) => community.pass([{ call_off: { proposal } }])],
    ['the claim is withdrawn', (community) => community.act(newAna, { leave: {} })],
    ['the member is banned meanwhile', (community) => community.ban(ana)],
  ])('does not if %s', async (_, interfere) => {
    const { community, id } = await voted()
    await interfere(community, id)
    community.wait(delay)
    expect([community.view().memberByHandle('ana').did, community.view().member(zoe.did)]).toEqual([ana.did, undefined])
  })

  it('cannot be let in as a second member of that name', async () => {
    const community = await found()
    await community.act(newAna, { join: { handle: 'ana', reclaim: true } })
    expect(await community.refusal(ana, { support: { admit: { member: zoe.did, power: 1 } } })).toMatch(
      /^\[duplicate\] handle/,
    )
    expect(await community.refusal(yan, { join: { handle: 'nobody', reclaim: true } })).toMatch(
      /^\[not_a_member\] handle/,
    )
  })
})
