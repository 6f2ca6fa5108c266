import { describe, expect, it } from 'vitest'
import { ana, ben, cyd, delay, dov, eve, person, SandboxCommunity, zoe } from '../support/chain/sandbox-community.ts'

const admit = (who, power = 0) => ({ admit: { member: who.did, power } })
const joinAs = (handle) => ({ join: { handle } })
const web = { ...person('wes'), did: 'did:web:wes.example' }

describe('a founder', () => {
  it('holds no power, office or control before consenting', async () => {
    const community = new SandboxCommunity()
    expect(JSON.parse(community.document())).toMatchObject({ controller: [], admittors: [] })
    expect(community.view().member(ana.did)).toMatchObject({ status: 'invited', power: 0 })
    expect(await community.refusal(ana, { propose: { title: 'Mine' } })).toMatch(/^\[not_a_member\]/)
    await community.join(ana)
    expect(JSON.parse(community.document())).toMatchObject({ controller: [ana.did], admittors: [{ budget: 10 }] })
    expect(community.query({ total_weight: {} }).weight).toBe(1)
  })

  it('cannot propose until those with over half of the power have consented', async () => {
    const community = new SandboxCommunity()
    for (const founder of [ana, ben]) await community.join(founder)
    expect(await community.refusal(ana, { propose: { title: 'Mine' } })).toMatch(/^\[founding\]/)
    await community.join(cyd)
    expect(await community.propose()).toBe(1)
  })

  it('cannot be consented for by another key, and keeps the handle meanwhile', async () => {
    const community = new SandboxCommunity()
    expect(await community.refusal({ ...ana, key: zoe.key }, joinAs('ana'))).toMatch(/^\[wrong_key\]/)
    expect(await community.refusal(zoe, joinAs('ana'))).toBe('[duplicate] handle: ana is taken')
  })

  it('who has not consented can have the invitation withdrawn, by vote only', async () => {
    const community = new SandboxCommunity()
    for (const founder of [ana, ben, cyd]) await community.join(founder)
    const decline = { decline: { member: eve.did } }
    expect(await community.refusal(ana, { support: decline })).toMatch(/^\[already\]/)
    await community.pass([decline], [ana, ben])
    expect(community.document()).not.toContain(eve.did)
    await community.admit({ ...eve, handle: 'evelyn' })
    await community.admit({ ...zoe, handle: 'eve' })
    expect(community.view().members().slice(-2)).toMatchObject([
      { did: zoe.did, handle: 'eve' },
      { did: eve.did, handle: 'evelyn', power: 0 },
    ])
    expect(community.view().officers('enforcer')).toEqual([])
  })

  it('whose DID the chain cannot read consents with the key that the invitation names', async () => {
    const community = new SandboxCommunity({ people: [web], offers: { wes: { votingKey: web.key.publicKey } } })
    expect(await community.refusal({ ...web, key: zoe.key }, joinAs('wes'))).toMatch(/^\[wrong_key\]/)
    await community.join(web)
    expect(community.power(web)).toBe(1)
  })
})

describe('enrolment', () => {
  it.each(['admittors', 'vote', 'open'])('by %s needs the joiner’s consent', async (enrolment) => {
    const community = await SandboxCommunity.found({ parameters: { enrolment } })
    expect(await community.refusal(ana, { support: admit(zoe) })).toMatch(/^\[(no_consent|by_vote)\]/)
    expect(await community.refusal(ana, { propose: { title: 'In', actions: [admit(zoe)] } })).toMatch(/^\[no_consent\]/)
  })

  it('by admittors lets a joiner speak at once, and vote after the delay', async () => {
    const community = await SandboxCommunity.found()
    await community.join(zoe)
    expect(community.view().member(zoe.did)).toBeUndefined()
    await community.act(ana, { support: admit(zoe, 2) })
    expect(community.view().member(zoe.did)).toMatchObject({ status: 'active', power: 0 })
    community.wait(delay - 2)
    expect(() => community.execute({ settle: {} })).toThrow('[nothing_due]')
    community.wait(1)
    expect(community.power(zoe)).toBe(2)
  })

  it('by vote keeps admittors out of it', async () => {
    const community = await SandboxCommunity.found({ parameters: { enrolment: 'vote' } })
    await community.join(zoe)
    expect(await community.refusal(ana, { support: admit(zoe) })).toMatch(/^\[by_vote\]/)
    expect(await community.refusal(ana, { support: { decline: { member: zoe.did } } })).toMatch(/^\[by_vote\]/)
    await community.pass([admit(zoe, 1)])
    expect(community.power(zoe)).toBe(1)
  })

  it('that is open gives no voting power until some is granted', async () => {
    const community = await SandboxCommunity.found({ parameters: { enrolment: 'open' } })
    await community.join(zoe)
    community.wait(delay)
    expect(community.view().member(zoe.did)).toMatchObject({ status: 'active', power: 0 })
    await community.act(ana, { support: { grant: { member: zoe.did, power: 1 } } })
    community.wait(delay)
    expect(community.power(zoe)).toBe(1)
  })

  it('ends if the request is withdrawn, which nobody else can do', async () => {
    const community = await SandboxCommunity.found()
    await community.join(zoe)
    expect(await community.refusal({ ...zoe, key: ana.key }, { leave: {} })).toMatch(/^\[wrong_key\]/)
    await community.act(zoe, { leave: {} })
    expect(await community.refusal(ana, { support: admit(zoe) })).toMatch(/^\[no_consent\]/)
  })

  it('gives a handle to the first of two who ask for it', async () => {
    const community = await SandboxCommunity.found()
    const rival = { ...person('rival'), handle: 'zoe' }
    await community.join(rival)
    await community.admit(zoe)
    expect(await community.refusal(ana, { support: admit(rival) })).toBe('[duplicate] handle: zoe is taken')
  })

  it('refuses a member twice, a key twice, and a banned former member', async () => {
    const community = await SandboxCommunity.found({ parameters: { enrolment: 'open' } })
    expect(await community.refusal(ben, joinAs('ben2'))).toBe('[duplicate] member: already a member, as ben')
    expect(await community.refusal({ ...web, key: ben.key }, joinAs('wes'))).toBe(
      '[duplicate] key: another member has it',
    )
    await community.act(dov, { leave: {} })
    await community.ban(dov)
    expect(await community.refusal(dov, joinAs('dov'))).toMatch(/^\[banned\]/)
  })
})

describe('leaving', () => {
  it('gives up power and offices, and keeps the handle for a return', async () => {
    const community = await SandboxCommunity.found({ parameters: { enrolment: 'open' } })
    await community.act(ana, { leave: {} })
    expect(JSON.parse(community.document())).toMatchObject({
      admittors: [],
      controller: [ben, cyd, dov, eve].map(({ did }) => did),
    })
    expect(community.view().summary).toMatchObject({ members: 4, totalPower: 4 })
    expect(await community.refusal(zoe, joinAs('ana'))).toMatch(/^\[duplicate\] handle/)
    await community.join(ana)
    expect(community.view().member(ana.did)).toEqual(expect.objectContaining({ status: 'active', power: 0 }))
    expect(community.view().member(ana.did)?.ended).toBeUndefined()
  })

  it('drops a pending grant, even if the member comes back', async () => {
    const community = await SandboxCommunity.found()
    await community.admit(zoe, 3)
    await community.act(zoe, { leave: {} })
    await community.admit(zoe)
    expect(community.view().pendingChanges()).toEqual([])
    community.wait(delay)
    expect(community.power(zoe)).toBe(0)
  })
})

describe('a registered voting key', () => {
  it('can be replaced, after which only the new one counts', async () => {
    const community = await SandboxCommunity.found()
    expect(await community.refusal(ben, { replace_key: { key: ana.key.publicKey } })).toMatch(/^\[duplicate\] key/)
    await community.act(ben, { replace_key: { key: zoe.key.publicKey } })
    expect(await community.refusal(ben, { propose: { title: 'Old key' } })).toMatch(/^\[wrong_key\]/)
    expect(await community.propose([], { ...ben, key: zoe.key })).toBe(1)
    expect(community.view().member(ben.did)?.votingKey).toBe(zoe.key.publicKey)
  })
})

describe('the cw4 queries', () => {
  it('give weights and their total, now and at the start of any block', async () => {
    const community = await SandboxCommunity.found()
    const { height } = (await community.pass([{ set_power: { member: ben.did, power: 4 } }])).decision
    await community.act(cyd, { leave: {} })
    const weights = (at_height) => [
      ...[ben, cyd, zoe].map(({ did }) => community.query({ member: { addr: did, at_height } }).weight),
      community.query({ total_weight: { at_height } }).weight,
    ]
    expect(weights(1)).toEqual([null, null, null, 0])
    expect(weights(height)).toEqual([1, 1, null, 5])
    expect(weights(height + 1)).toEqual([4, 1, null, 8])
    expect(weights(undefined)).toEqual([4, null, null, 7])
    expect(community.query({ admin: {} })).toEqual({ admin: null })
    expect(community.query({ hooks: {} })).toEqual({ hooks: [] })
  })

  it('list members a page at a time, however many are asked for', async () => {
    const community = await SandboxCommunity.found({ parameters: { enrolment: 'open' } })
    const joiners = Array.from({ length: 100 }, (_, index) => person(`joiner${index}`))
    community.submit(...(await Promise.all(joiners.map((who) => community.sign(who, joinAs(who.handle))))))
    const first = community.query({ list_members: { limit: 1000 } }).members
    const second = community.query({ list_members: { start_after: first.at(-1).addr } }).members
    expect([first.length, second.length]).toEqual([100, 5])
    const expected = community
      .view()
      .members()
      .map(({ did, power }) => ({ addr: did, weight: power }))
    expect([...first, ...second]).toEqual(expected.sort((a, b) => (a.addr < b.addr ? -1 : 1)))
  })
})
