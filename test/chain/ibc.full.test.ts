import { createHash } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { type Chains, connectChains } from '../../chain-client/chains.ts'
import { deployContracts } from '../../chain-client/deployment/deploy.ts'
import { checkClient, clientOf, farEndOf } from '../../chain-client/ibc/channels.ts'
import { relayedKeys } from '../../chain-client/ibc/keys.ts'
import { openSender, type Sender } from '../../chain-client/transactions/sender.ts'
import { submitMessage } from '../../chain-client/transactions/submit.ts'
import { type ChannelEnds, Relayer } from '../../localnet/ibc/relayer.ts'
import { startWasmd, type WasmdChain } from '../../localnet/wasmd/start.ts'
import { formatForaDid } from '../../protocol/did.ts'
import { signerFromSecret } from '../../protocol/keys.ts'
import { signMessage } from '../../protocol/message.ts'
import {
  type BareCommunity,
  foundBareCommunity,
  foundingOf,
  votersOf,
  withHash,
} from '../support/chain/bare-community.ts'
import { startBareHost } from '../support/hosts/bare-host.ts'

const patiently = { timeout: 90_000, interval: 100 }
const sha256 = (text: string) => createHash('sha256').update(text).digest()
const keyCalled = (name: string) => signerFromSecret('ed25519', sha256(name))

// Members' DIDs are on chain A, the community on chain B. The test works the relayer by hand, to hold packets back.
let a: WasmdChain
let b: WasmdChain
let chains: Chains
let onA: Sender
let registry: string
let community: BareCommunity
let relayer: Relayer
let approved: ChannelEnds
let unapproved: ChannelEnds
/** Stays open, for trying keys on. */
let ballotBox: number

const registryDid = () => formatForaDid({ chain: a.config.id, contract: registry })

function documentWith({ control, voting, controller = 'self' }) {
  const [controlKeys, votingKeys] = [control, voting].map((key) => (key === undefined ? [] : [key.publicKey]))
  return {
    also_known_as: [],
    assertion_method: [],
    authentication: [],
    capability_invocation: controlKeys,
    controllers: [controller],
    key_agreement: [],
    keys: [...controlKeys, ...votingKeys].map((key) => ({ key, label: 'key' })),
    services: [],
    voting_authentication: votingKeys,
  }
}

async function createIdentity(keys, signer = keys.control) {
  const id = sha256(JSON.stringify(documentWith(keys)))
    .toString('hex')
    .slice(0, 40)
  const did = `${registryDid()}:${id}`
  const act = async (action, key) => {
    const draft = { to: { chain: a.config.id, contract: registry }, signer: did, action, now: Date.now() }
    await submitMessage(onA, registry, await signMessage(draft, key))
  }
  await act({ create: { document: documentWith(keys) } }, signer)
  let version = 1
  return {
    id,
    did,
    change: (next, key = signer) =>
      act({ update: { after: version++, document: documentWith(next), compromised: [] } }, key),
    deactivate: (key = signer) => act({ deactivate: { after: version++, compromised: [] } }, key),
    sign: async (action, key) =>
      signMessage(
        {
          to: { chain: b.config.id, contract: community.address },
          signer: did,
          action: await withHash(community.chain, community.address, action),
          now: Date.now(),
        },
        key,
      ),
  }
}

const submit = (message) => submitMessage(community.sender, community.address, message)

/** The founder holds nearly all the power, and may have only three proposals open. */
const decide = async (proposal: number) => Promise.all((await community.ballots(proposal, 1)).map(submit))

async function pass(...actions) {
  const proposal = await community.propose('Change something', actions)
  await decide(proposal)
  expect(await community.chain.query(community.address, { proposal: { proposal } })).toMatchObject({
    outcome: 'passed',
  })
}

const approve = ({ atCommunity: channel }, maxKeyAge = 3600) =>
  pass({ approve_channel: { registry: registryDid(), channel, maxKeyAge } })

const seen = new Set<string>()

/** The one packet that the registry has sent on a channel since the last call. */
async function newPackets(channel = approved.atRegistry) {
  const nameOf = ({ packet }) => `${packet.sourceChannel}/${packet.sequence}`
  const packets = await vi.waitFor(async () => {
    const pending = await relayer.link.getPendingPackets('A')
    const fresh = pending.filter((sent) => sent.packet.sourceChannel === channel && !seen.has(nameOf(sent)))
    expect(fresh).toHaveLength(1)
    return fresh
  }, patiently)
  for (const sent of packets) seen.add(nameOf(sent))
  return packets
}

async function sendKeys({ id }, { atRegistry: channel }, timeout?: number) {
  await onA.execute(registry, { send_keys: { channel, ids: [id], timeout } })
  return newPackets(channel)
}

/** Carries packets there and their acknowledgements back, and returns those. */
async function carry(packets) {
  const acks = await relayer.link.relayPackets('A', packets)
  const readable = acks.map((ack) => {
    const { value } = ack.txEvents.flatMap(({ attributes }) => attributes).find(({ key }) => key === 'packet_ack_hex')
    return { ...ack, originalPacket: packets[0].packet, acknowledgement: Buffer.from(value, 'hex') }
  })
  await relayer.link.relayAcks('B', readable)
  return readable.map(({ acknowledgement }) => JSON.parse(acknowledgement))
}

/** What the community would say to a ballot with each key. */
function verdicts(member, ...keys) {
  const verdict = async (key) => {
    const messages = [await member.sign({ vote: { proposal: ballotBox, choice: 'yes' } }, key)]
    const { data } = await community.sender.simulate(community.address, { submit: { messages } })
    return data[0].refused?.code ?? 'accepted'
  }
  return Promise.all(keys.map(verdict))
}

async function enfranchise(member) {
  if (ballotBox !== undefined) await decide(ballotBox)
  await pass({ set_power: { member: member.did, power: 1 } })
  ballotBox = await community.propose('Try a key')
}

beforeAll(async () => {
  ;[a, b] = await Promise.all(['fora-a', 'fora-b'].map((chainId) => startWasmd({ chainId, blockMs: 200 })))
  chains = connectChains([a.config, b.config])
  const senders = await Promise.all(
    [a, b].map(({ config, mnemonics }) => openSender(chains.get(config.id), mnemonics[0])),
  )
  const [atA, atB] = await Promise.all(senders.map((sender) => deployContracts(sender)))
  ;[onA, registry] = [senders[0], atA.registry]
  const { parameters } = foundingOf([])
  const [founder] = foundingOf(votersOf(1)).founders
  community = await foundBareCommunity(b, 1, undefined, {
    registry: atB.registry,
    parameters: { ...parameters, verifyOnChain: true },
    founders: [{ ...founder, power: 100 }],
  })
  relayer = await Relayer.connect(a, b)
  approved = await relayer.openChannel(registry, community.address)
  unapproved = await relayer.openChannel(registry, community.address)
  await approve(approved)
})

afterAll(() => Promise.all([a?.stop(), b?.stop()]))

describe('a member whose DID is on another chain', () => {
  const control = keyCalled('control')
  const [first, second, third, fourth] = ['first', 'second', 'third', 'fourth'].map(keyCalled)
  let member: Awaited<ReturnType<typeof createIdentity>>

  it('is not known by packets on a channel that was not approved', async () => {
    member = await createIdentity({ control, voting: first })
    expect(await carry(await sendKeys(member, unapproved))).toEqual([
      { error: expect.stringContaining('unapproved_channel') },
    ])
    await expect(submit(await member.sign({ join: { handle: 'ada' } }, first))).rejects.toMatchObject({
      code: 'stale_keys',
    })
  })

  it('joins and votes once their keys have come over the approved one', async () => {
    expect(await carry(await sendKeys(member, approved))).toEqual([{ result: 'AQ==' }])
    await expect(submit(await member.sign({ join: { handle: 'ada' } }, second))).rejects.toMatchObject({
      code: 'wrong_key',
    })
    await submit(await member.sign({ join: { handle: 'ada' } }, first))
    await enfranchise(member)
    const proposal = await community.propose('A real vote')
    await submit(await member.sign({ vote: { proposal, choice: 'yes' } }, first))
    expect(await community.chain.query(community.address, { proposal: { proposal } })).toMatchObject({
      tally: { yes: 1 },
    })
  })

  it('votes only with the new key after a rotation, whatever older packets arrive later', async () => {
    const heldBack = await sendKeys(member, approved)
    await member.change({ control, voting: second })
    const rotation = await newPackets()
    expect(await verdicts(member, first, second)).toEqual(['accepted', 'wrong_key'])
    await carry(rotation)
    expect(await verdicts(member, first, second)).toEqual(['wrong_key', 'accepted'])
    expect(await carry(heldBack)).toEqual([{ result: 'AQ==' }])
    await relayer.link.relayPackets('A', heldBack).catch((error) => expect(error.message).toMatch(/redundant/))
    expect(await verdicts(member, first, second, control)).toEqual(['wrong_key', 'accepted', 'wrong_key'])
  })

  it('has a packet that timed out sent again, with the keys of then', async () => {
    const late = await sendKeys(member, approved, 1)
    await member.change({ control, voting: third })
    const neverCarried = await newPackets()
    const deadline = Number(late[0].packet.timeoutTimestamp / 1_000_000_000n)
    await vi.waitUntil(async () => (await community.chain.latest()).time > deadline, patiently)
    await relayer.link.timeoutPackets('A', late)
    const retry = await newPackets()
    expect(retry[0].packet.sequence).toBe(neverCarried[0].packet.sequence + 1n)
    await carry(retry)
    expect(await verdicts(member, second, third)).toEqual(['wrong_key', 'accepted'])
  })

  it('gets no revoked key back from a packet that waited on a channel approved later', async () => {
    const heldBack = await sendKeys(member, unapproved)
    await member.change({ control, voting: fourth })
    await carry(await newPackets())
    await approve(unapproved)
    expect(await carry(heldBack)).toEqual([{ result: 'AQ==' }])
    expect(await verdicts(member, third, fourth)).toEqual(['stale_keys', 'stale_keys'])
    await approve(approved)
    expect(await verdicts(member, third, fourth)).toEqual(['wrong_key', 'accepted'])
  })

  it('has no vote once the DID is deactivated', async () => {
    await member.deactivate()
    await carry(await newPackets())
    expect(await verdicts(member, fourth, control)).toEqual(['wrong_key', 'wrong_key'])
  })

  it("follows a controller's rotations, even one made while the first packet was under way", async () => {
    const keys = ['guardian 1', 'guardian 2', 'guardian 3'].map(keyCalled)
    const guardian = await createIdentity({ control: keys[0] })
    const ward = await createIdentity({ controller: guardian.did }, keys[0])
    const underWay = await sendKeys(ward, approved)
    await guardian.change({ control: keys[1] })
    await carry(underWay)
    await carry(await newPackets())
    await submit(await ward.sign({ join: { handle: 'ward' } }, keys[1]))
    await enfranchise(ward)
    await guardian.change({ control: keys[2] }, keys[1])
    await carry(await newPackets())
    expect(await verdicts(ward, ...keys)).toEqual(['wrong_key', 'wrong_key', 'accepted'])
  })
})

describe('a channel', () => {
  it.each([
    [{ channel: 'channel-9' }, /no open channel/],
    [{ registry: 'did:fora:fora-a:wasm1other' }, /not to that registry/],
    [{ registry: 'did:fora:fora-b:wasm1other' }, /on this chain/],
    [{ registry: 'did:web:example.org' }, /not to that registry/],
    [{ registry: 'example.org' }, /expected did:fora/],
    [{ maxKeyAge: 0 }, /maxKeyAge/],
  ])('cannot be put to the vote with %j', async (fields, reason) => {
    const action = { registry: registryDid(), channel: approved.atCommunity, maxKeyAge: 60, ...fields }
    await expect(community.propose('Approve', [{ approve_channel: action }])).rejects.toThrow(reason)
  })

  it('can be traced to its registry, and told from one that leads to another chain', async () => {
    const end = { chain: community.chain, contract: community.address, channel: approved.atCommunity }
    const client = await clientOf(end)
    expect([await farEndOf(end), client.chainId]).toEqual([
      { channel: approved.atRegistry, contract: registry },
      'fora-a',
    ])
    expect(await checkClient(end.chain, client, chains.get('fora-a'))).toBeGreaterThan(1)
    await expect(checkClient(end.chain, client, chains.get('fora-b'))).rejects.toMatchObject({ code: 'false_channel' })
    await expect(farEndOf({ ...end, channel: 'channel-9' })).rejects.toMatchObject({ code: 'no_channel' })
  })
})

describe('a host that knows both chains', () => {
  const key = keyCalled('grace')

  it("fetches a newcomer's keys, and keeps them fresh; without it they lapse", async () => {
    const host = await startBareHost(community.did, {
      chains: [b.config, a.config],
      mnemonic: b.mnemonics[1],
      syncMs: 500,
    })
    onTestFinished(host.stop)
    await onA.transfer((await host.jobs.payer.sender('fora-a')).address, 10n ** 9n)
    await host.ready()
    const relaying = new AbortController()
    const relayed = (async () => {
      while (!relaying.signal.aborted) await relayer.relay().then(() => sleep(200))
    })()
    onTestFinished(() => {
      relaying.abort()
      return relayed
    })

    const member = await createIdentity({ control: key })
    await host.submit(await member.sign({ join: { handle: 'grace' } }, key))
    await enfranchise(member)
    const arrived = async () => (await relayedKeys(community.chain, community.address, [member.did]))[0]
    const { knownAt } = await arrived()
    await approve(approved, 10)
    await vi.waitUntil(async () => (await arrived()).knownAt > knownAt, patiently)
    await vi.waitFor(() => expect(host.community().view().channels()).toMatchObject([{ maxKeyAge: 10 }]), patiently)

    relaying.abort()
    await Promise.all([relayed, host.stop()])
    await vi.waitFor(async () => expect(await verdicts(member, key)).toEqual(['stale_keys']), patiently)
    await pass({ revoke_channel: { registry: registryDid() } })
    expect(await verdicts(member, key)).toEqual(['accepted'])
  })
})
