import { Secp256k1Wallet } from '@cosmjs/amino'
import { beforeAll, describe, expect, it } from 'vitest'
import { jsonBytes } from '../../chain-client/nodes/wasm-queries.ts'
import { readCode } from '../../contracts-abi/code.ts'
import { fundedAddresses } from '../../localnet/embedded/accounts.ts'
import { Sandbox } from '../../localnet/embedded/sandbox.ts'
import { encodeMultikey } from '../../protocol/keys.ts'
import { chainEntries, checkHead, logStart } from '../../protocol/log.ts'
import {
  ana,
  ben,
  cyd,
  delay,
  dov,
  eve,
  foundingFor,
  person,
  SandboxCommunity,
  votingPeriod,
  zoe,
} from '../support/chain/sandbox-community.ts'

const yes = (proposal) => ({ vote: { proposal, choice: 'yes' } })
const proposing = (...actions) => ({ propose: { title: 'A proposal', actions } })
const long = (length) => 'é'.repeat(length)
const powerOf = (who, power) => ({ set_power: { member: who.did, power } })

describe('a bad ballot is refused with the reason, and the rest of its batch counts', () => {
  const edited = (message, from, to) => ({ ...message, payload: message.payload.replace(from, to) })
  const elsewhere = (community, to) =>
    community.sign(dov, yes(1), { to: { chain: 'fora-local', contract: community.address, ...to } })

  it.each([
    [
      'changed after signing',
      async (c) => edited(await c.sign(dov, yes(1)), 'yes', 'no'),
      'bad_signature',
      'signature',
    ],
    [
      'with a cut signature',
      async (c) => ({ ...(await c.sign(dov, yes(1))), signature: 'AAAA' }),
      'bad_signature',
      'signature',
    ],
    ['with a key that is none', async (c) => ({ ...(await c.sign(dov, yes(1))), key: 'z0' }), 'invalid_key', 'key'],
    ['signed by another member', (c) => c.sign({ ...dov, key: eve.key }, yes(1)), 'wrong_key', 'key'],
    ['with a nonce used before', (c) => c.sign(dov, yes(1), { nonce: 4 }), 'replayed', 'nonce'],
    ['expired', (c) => c.sign(dov, yes(1), { lifetime: 1 }), 'expired', 'expires'],
    ['for another chain', (c) => elsewhere(c, { chain: 'Fora-local' }), 'wrong_chain', 'chain'],
    ['for another contract', (c) => elsewhere(c, { contract: fundedAddresses[1] }), 'wrong_contract', 'contract'],
    ['from a non-member', (c) => c.sign(zoe, yes(1)), 'not_a_member', 'signer'],
    ['on no proposal', (c) => c.sign(dov, yes(2)), 'unknown_proposal', 'proposal'],
    ['with an unknown choice', (c) => c.sign(dov, { vote: { proposal: 1, choice: 'veto' } }), 'malformed', 'payload'],
    ['with an unknown field', (c) => c.sign(dov, { vote: { ...yes(1).vote, power: 9 } }), 'malformed', 'payload'],
    ['of a huge size', (c) => c.sign(dov, { vote: long(40_000) }), 'too_long', 'payload'],
  ])('%s', async (_, spoil, code, field) => {
    const community = await SandboxCommunity.found()
    await community.propose()
    const verdicts = community.submit(
      await community.sign(ana, yes(1)),
      await spoil(community),
      await community.sign(ben, yes(1)),
    )
    expect(verdicts.map(({ refused }) => refused?.code)).toEqual([undefined, code, undefined])
    expect(verdicts[1].refused?.reason).toMatch(new RegExp(`^${field}: `))
    expect(community.proposal(1).tally).toEqual({ yes: 2, no: 0, abstain: 0 })
  })

  it('sent twice in one batch', async () => {
    const community = await SandboxCommunity.found({ parameters: { changeVote: true } })
    const ballot = await community.sign(ana, yes(await community.propose()))
    expect(community.submit(ballot, ballot).map(({ refused }) => refused?.code)).toEqual([undefined, 'replayed'])
  })
})

it('takes a message that a Cosmos wallet signed, but not under another address', async () => {
  const wallet = await Secp256k1Wallet.fromKey(new Uint8Array(32).fill(7), 'juno')
  const [{ address: signer, pubkey }] = await wallet.getAccounts()
  const publicKey = encodeMultikey({ type: 'secp256k1', bytes: pubkey })
  const sign = async (bytes) => {
    const msgs = [{ type: 'sign/MsgSignData', value: { signer, data: Buffer.from(bytes).toString('base64') } }]
    const document = { chain_id: '', account_number: '0', sequence: '0', fee: { gas: '0', amount: [] }, msgs, memo: '' }
    return Buffer.from((await wallet.signAmino(signer, document)).signature.signature, 'base64')
  }
  const wal = { did: `did:key:${publicKey}`, handle: 'wal', key: { publicKey, sign, wallet: signer } }
  const community = await SandboxCommunity.found({ people: [wal] })
  const posing = { ...wal, key: { ...wal.key, wallet: fundedAddresses[0] } }
  expect(await community.refusal(posing, proposing())).toMatch(/^\[bad_signature\] wallet:/)
  expect((await community.pass([])).tally.yes).toBe(1)
})

describe('a founding is refused, naming the field, for', () => {
  const founder = (who, fields = {}) => ({ did: who.did, handle: who.handle, power: 1, ...fields })
  const withFounders = (...founders) => ({ message: { founders } })
  const web = (name) => ({ did: `did:web:${name}.example`, handle: name })
  const key = { votingKey: zoe.key.publicKey }

  it.each([
    ['a founder twice', withFounders(founder(ana), founder(ana, { handle: 'ann' })), '[duplicate] founders.did'],
    ['a key twice', withFounders(founder(web('one'), key), founder(web('two'), key)), '[duplicate] founders.votingKey'],
    [
      'a key that is another’s DID',
      withFounders(founder(zoe), founder(web('one'), key)),
      '[duplicate] founders.votingKey',
    ],
    ['a handle twice', withFounders(founder(ana), founder(ben, { handle: 'ana' })), '[duplicate] founders.handle'],
    [
      'handles that differ in case',
      withFounders(founder(ana), founder(ben, { handle: 'Ana' })),
      '[invalid] founders.handle',
    ],
    ['a key that stands in for consent', withFounders(founder(ana, key)), '[invalid] founders.votingKey'],
    ['an unreadable DID without a key', withFounders(founder(web('one'))), '[invalid] founders.votingKey'],
    ['an unknown DID method', withFounders(founder(ana, { did: 'did:plc:abc' })), '[invalid_did] founders.did'],
    ['no power at all', withFounders(founder(ana, { power: 0 })), '[no_voters] founders'],
    ['no founders', withFounders(), '[no_voters] founders'],
    ['a zero threshold', { parameters: { rulesThreshold: 0 } }, '[invalid] thresholds.rules'],
    ['a delay as long as the voting period', { parameters: { delay: votingPeriod } }, '[invalid] delay'],
    ['verifying without a registry', { parameters: { verifyOnChain: true } }, '[invalid] verifyOnChain'],
    [
      'a long name',
      { message: { profile: { name: long(101), handle: 'ab', summary: '' } } },
      '[too_long] profile.name',
    ],
  ])('%s', (_, setup, refusal) => {
    expect(() => new SandboxCommunity(setup)).toThrow(`${refusal}: `)
  })
})

describe('a proposal is refused, naming the field and changing nothing, for', () => {
  const set = (changes) => proposing({ set_parameters: changes })
  const profile = (fields) => proposing({ set_profile: { name: 'Plots', handle: 'plots', summary: '', ...fields } })
  const domains = Array.from({ length: 21 }, (_, index) => ({ block_domain: { domain: `d${index}.example` } }))
  const banAll = [ana, ben, cyd, dov, eve].map(({ did }) => ({ ban: { of: 'member', target: did, reason: 'All' } }))
  let community: SandboxCommunity
  beforeAll(async () => {
    community = await SandboxCommunity.found()
  })

  it.each([
    ['a zero threshold', set({ electionsThreshold: 0 }), '[invalid] action 1, thresholds.elections'],
    ['a minority threshold', set({ parametersThreshold: 49 }), '[invalid] action 1, thresholds.parameters'],
    ['a threshold out of reach', set({ rulesThreshold: 101 }), '[invalid] action 1, thresholds.rules'],
    ['a zero quorum', set({ quorum: 0 }), '[invalid] action 1, quorum'],
    ['a zero voting period', set({ votingPeriod: 0 }), '[invalid] action 1, votingPeriod'],
    ['a delay as long as the voting period', set({ delay: votingPeriod }), '[invalid] action 1, delay'],
    ['a voting period as long as the delay', set({ votingPeriod: delay }), '[invalid] action 1, delay'],
    ['a delay that would overflow', set({ delay: 2 ** 53 - 1 }), '[invalid] action 1, delay'],
    ['a body that needs nobody', set({ enforcersDecide: { at_least: 0 } }), '[invalid] action 1, enforcersDecide'],
    ['no parameter', set({}), '[invalid] action 1, parameters'],
    ['taking all power', proposing(...[ana, ben, cyd, dov, eve].map((who) => powerOf(who, 0))), '[no_voters] power'],
    ['banning every voter', proposing(...banAll), '[no_voters] power'],
    ['huge power', proposing(powerOf(ana, 2 ** 32 - 1)), '[invalid] action 1, power'],
    ['power for a stranger', proposing(powerOf(zoe, 1)), '[not_a_member] action 1, member'],
    [
      'a budget for no admittor',
      proposing({ set_budget: { member: ben.did, budget: 1 } }),
      '[not_an_officer] action 1, office',
    ],
    ['an empty title', { propose: { title: ' ' } }, '[invalid] title'],
    ['a long title', { propose: { title: long(201) } }, '[too_long] title'],
    ['a title of two lines', { propose: { title: 'a\nb' } }, '[invalid] title'],
    ['long text', { propose: { title: 'a', text: long(10_001) } }, '[too_long] text'],
    ['terminal escapes', { propose: { title: 'a', text: '\u001b[2J' } }, '[invalid] text'],
    ['a long rule', proposing({ set_rules: { rules: [long(501)] } }), '[too_long] action 1, rules'],
    ['a long summary', profile({ summary: long(1001) }), '[too_long] action 1, profile.summary'],
    ['a handle in capitals', profile({ handle: 'Plots' }), '[invalid] action 1, profile.handle'],
    [
      'a host that is no origin',
      proposing({ set_seed_hosts: { hosts: ['javascript:1'] } }),
      '[invalid] action 1, seedHosts',
    ],
    ['a domain that is none', proposing({ block_domain: { domain: 'a b' } }), '[invalid] action 1, domain'],
    ['too many actions', proposing(...domains), '[too_long] actions'],
    ['an action after dissolving', proposing({ dissolve: {} }, domains[0]), '[invalid] actions'],
    ['code that the chain lacks', proposing({ migrate: { codeId: 9, checksum: '00' } }), '[invalid] action 1, codeId'],
    ['other code than it names', proposing({ migrate: { codeId: 1, checksum: '00' } }), '[invalid] action 1, checksum'],
  ])('%s', async (_, action, refusal) => {
    expect((await community.refusal(ana, action)).split(': ')[0]).toBe(refusal)
  })

  it('but not for text right at its limits', async () => {
    const id = await community.act(ben, { propose: { title: long(200), text: long(10_000) } })
    expect(community.proposal(id).text).toBe(long(10_000))
  })
})

describe('the contract', () => {
  it('refuses a joiner’s handle that differs only in case, and a long note', async () => {
    const community = await SandboxCommunity.found()
    expect(await community.refusal(zoe, { join: { handle: 'Ana' } })).toMatch(/^\[invalid\] handle:/)
    expect(await community.refusal(zoe, { join: { handle: 'zoe', note: long(501) } })).toMatch(/^\[too_long\] note:/)
  })

  it('keeps its last voter, who can neither leave nor lose the vote to a ban', async () => {
    const community = await SandboxCommunity.found({
      people: [ana, eve],
      offers: { eve: { power: 0, enforcer: true } },
    })
    expect(await community.refusal(ana, { leave: {} })).toMatch(/^\[no_voters\] power:/)
    await community.ban(ana)
    community.wait(delay)
    expect(community.power(ana)).toBe(1)
    expect(community.view().pendingChanges()).toEqual([])
  })

  it('lets a member have three proposals open, which blocks nobody else', async () => {
    const community = await SandboxCommunity.found()
    for (const _ of [1, 2, 3]) await community.propose()
    expect(await community.refusal(ana, proposing())).toMatch(/^\[too_many\] signer:/)
    await community.pass([], [ben, cyd, dov])
    community.wait(votingPeriod)
    expect(await community.propose()).toBe(5)
  })

  it('takes no tokens, which it could never send out', async () => {
    const { sandbox, address: contract } = await SandboxCommunity.found()
    const call = { sender: fundedAddresses[0], funds: [{ denom: 'stake', amount: '5' }] }
    sandbox.keeper.bank.mint(call.sender, [{ denom: 'stake', amount: '10' }])
    expect(() => sandbox.keeper.execute({ ...call, contract, msg: jsonBytes({ settle: {} }) })).toThrow(
      '[funds] funds:',
    )
    const founding = { ...call, codeId: 1, admin: '', label: 'paid', msg: jsonBytes(foundingFor()) }
    expect(() => sandbox.keeper.instantiate(founding)).toThrow('[funds] funds:')
  })

  it('lets nobody else enact a proposal, and refuses an empty or oversized batch', async () => {
    const community = await SandboxCommunity.found()
    const ballot = await community.sign(ana, yes(await community.propose([{ dissolve: {} }])))
    expect(() => community.execute({ enact: { proposal: 1 } })).toThrow('[forbidden] enact:')
    for (const size of [0, 101])
      expect(() => community.submit(...Array(size).fill(ballot))).toThrow('[invalid] messages:')
  })

  it('lets nobody join if its founder kept the admin’s rights', async () => {
    const sandbox = new Sandbox()
    const sender = fundedAddresses[0]
    const { id: codeId } = sandbox.keeper.storeCode(sender, readCode('community'))
    const call = { sender, codeId, admin: sender, label: 'kept', funds: [], msg: jsonBytes(foundingFor()) }
    const { address: contract } = sandbox.keeper.instantiate(call)
    const signing = new SandboxCommunity({}, sandbox)
    const join = await signing.sign(ana, { join: { handle: 'ana' } }, { to: { chain: 'fora-local', contract } })
    expect(sandbox.execute(contract, { submit: { messages: [join] } })).toMatchObject([
      { refused: { code: 'back_door' } },
    ])
  })

  it('pages its log by count and by bytes, with hashes that chain', async () => {
    const people = Array.from({ length: 6 }, (_, index) => person(`writer${index}`))
    const community = await SandboxCommunity.found({ people })
    for (const who of [...people, ...people, ...people])
      await community.act(who, { propose: { title: 'a', text: long(10_000) } })
    expect(community.query({ log: { after: 0, limit: 2 } }).entries).toHaveLength(2)
    const { entries, head } = community.query({ log: { after: 0, limit: 1_000_000 } })
    expect(entries.length).toBeLessThan(head.seq)
    const all = [...entries, ...community.query({ log: { after: entries.length } }).entries]
    expect(() => checkHead(chainEntries(logStart, all).cursor, head)).not.toThrow()
    all[3] = all[3].replace('"power":1', '"power":9')
    expect(() => checkHead(chainEntries(logStart, all).cursor, head)).toThrow('do not chain')
  })
})
