import { Secp256k1Wallet } from '@cosmjs/amino'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import {
  actAs,
  addVotingKey,
  createIdentity,
  deviceFromKeys,
  deviceFromSecret,
  generateDeviceSecret,
  generatePhrase,
  openCommunity,
  restoreIdentity,
  signRequest,
  verifyReceipt,
  walletSigner,
} from '../../library/node.ts'
import { startTestCommunity } from '../../localnet/testing.ts'
import { all, failsWith, pass } from './support.ts'

let test: Awaited<ReturnType<typeof startTestCommunity>>
beforeAll(async () => {
  const members = { alice: { power: 100 }, bob: {} }
  test = await startTestCommunity({ members, parameters: { enrolment: 'open' } })
})
afterAll(() => test.stop())

const newDevice = () => deviceFromSecret(generateDeviceSecret())

async function newcomer(handle: string, community = test.community, device = undefined) {
  const phrase = generatePhrase()
  const identity = await createIdentity(community, { phrase, device: device ?? (await newDevice()) })
  const member = actAs(community, identity)
  await member.join({ handle })
  return { ...member, identity, phrase }
}

const ban = (did: string) => pass(test, 'Ban', [{ ban: { of: 'member', target: did, reason: 'Spam' } }])

it('takes a newcomer who knows only a host from no identity to a ballot, a post and a message', async () => {
  const community = await openCommunity(test.did, { hosts: [test.host] })
  onTestFinished(community.close)
  const [secret, phrase] = [generateDeviceSecret(), generatePhrase()]
  const make = async () => createIdentity(community, { phrase, device: await deviceFromSecret(secret) })
  const { did } = await make()
  expect((await make()).did).toBe(did)

  // As after a restart: from what was stored.
  const dave = actAs(community, { did, ...(await deviceFromSecret(`${secret}\n`)) })
  await dave.join({ handle: ' @Dave' })
  await pass(test, 'A vote for Dave', [{ set_power: { member: did, power: 2 } }])
  const { proposal } = await dave.propose({ title: 'Leeks', text: 'More of them.' })
  const { height } = await dave.vote(proposal, 'no')
  expect((await test.community.snapshot()).ballots(proposal)).toMatchObject([
    { member: did, choice: 'no', power: 2, cast: { height } },
  ])

  const { id, hosts } = await dave.post({ title: 'Hello', text: '*Leeks* <b>' })
  const reply = await test.members.bob.post({ text: 'Welcome', parent: id })
  const shown = { id, title: 'Hello', text: '*Leeks* <b>', author: { id: did, handle: 'dave', guest: false } }
  expect(hosts).toEqual([test.host])
  expect((await test.community.posts({ limit: 1 })).items).toMatchObject([shown])
  expect(await test.community.post(`${test.host}/c/garden/posts/${id}`)).toMatchObject(shown)
  expect(await test.community.replies(id)).toMatchObject({
    items: [{ id: reply.id, parent: id, text: 'Welcome' }],
    complete: true,
  })

  await dave.sendMessage({ to: ['bob'], text: 'Psst' })
  expect((await test.members.bob.messages()).items).toMatchObject([{ from: did, text: 'Psst' }])
  expect((await test.members.alice.messages()).items).toEqual([])

  await dave.leave()
  const after = await test.community.snapshot()
  expect([after.isMember(did), after.member(did).status, after.members().some((one) => one.did === did)]).toEqual([
    false,
    'left',
    false,
  ])
})

it('reports a withdrawn proposal as a decision', async () => {
  const { proposal } = await test.members.alice.propose({ title: 'Second thoughts' })
  const { height } = await test.members.alice.withdraw(proposal)
  const last = (await all(test.community.decisions({ follow: false }))).at(-1)
  expect(last).toMatchObject({ outcome: 'withdrawn', block: { height }, proposal: { id: proposal } })
})

it('acts with WebCrypto keys that cannot be exported', async () => {
  const signing = await crypto.subtle.generateKey('Ed25519', false, ['sign'])
  const agreement = await crypto.subtle.generateKey('X25519', false, ['deriveBits'])
  await failsWith('invalid_argument', () => deviceFromKeys({ signing: agreement, agreement }))
  const erin = await newcomer('erin', test.community, await deviceFromKeys({ signing, agreement }))
  await test.members.alice.sendMessage({ to: ['erin'], text: 'Sealed' })
  expect((await erin.messages()).items).toMatchObject([{ text: 'Sealed' }])
})

describe('a CosmJS wallet', () => {
  const walletOf = (byte: number) => Secp256k1Wallet.fromKey(new Uint8Array(32).fill(byte), 'wasm')

  it('votes for a member once it has been added', async () => {
    const { identity, phrase } = test.members.bob
    const voter = await walletSigner(await walletOf(1))
    const bob = actAs(test.community, { ...identity, voter })
    const { proposal } = await test.members.alice.propose({ title: 'By wallet' })
    await failsWith('wrong_key', () => bob.vote(proposal, 'yes'))
    await addVotingKey(test.community, { did: identity.did, phrase, signer: voter })
    await bob.vote(proposal, 'yes')
    expect((await test.community.snapshot()).proposal(proposal).tally.yes).toBe(1)
  })

  it('is a did:key by itself, which can join but not post', async () => {
    const signer = await walletSigner(await walletOf(2))
    const fay = actAs(test.community, { did: `did:key:${signer.publicKey}`, signer })
    await fay.join({ handle: 'fay' })
    expect((await test.community.snapshot()).isMember(`did:key:${signer.publicKey}`)).toBe(true)
    await failsWith('invalid_argument', () => fay.post({ text: 'Hello' }))
    await failsWith('invalid_argument', () => fay.messages())
    await failsWith('invalid_argument', async () => walletSigner(await walletOf(2), { address: 'wasm1other' }))
  })
})

it('sends nothing that was signed after its call was aborted', async () => {
  const { identity } = test.members.bob
  const controller = new AbortController()
  const sign = (bytes: Uint8Array) => {
    controller.abort(new Error('Too slow.'))
    return identity.signer.sign(bytes)
  }
  const slow = actAs(test.community, { ...identity, signer: { publicKey: identity.signer.publicKey, sign } })
  await expect(slow.propose({ title: 'Aborted' }, { signal: controller.signal })).rejects.toThrow('Too slow.')
  await test.members.bob.propose({ title: 'Later' })
  expect((await test.community.snapshot()).proposals().map(({ title }) => title)).not.toContain('Aborted')
})

it('opens a proposal once if its answer is lost and the program, started again, repeats the call', async () => {
  const own = await startTestCommunity()
  onTestFinished(own.stop)
  const items = new Map()
  const storage = { getItem: (key) => items.get(key), setItem: (key, value) => items.set(key, value) }
  const open = () => openCommunity(own.did, { hosts: [own.host], storage })
  const propose = (community) => actAs(community, own.members.bob.identity).propose({ title: 'Once' })
  const first = await open()
  const send = globalThis.fetch
  const dying = vi.spyOn(globalThis, 'fetch').mockImplementation(async (url, init) => {
    const response = await send(url, init)
    if (!`${url}`.endsWith('/messages')) return response
    first.close()
    throw new Error('The program died.')
  })
  await failsWith('closed', () => propose(first)).finally(() => dying.mockRestore())
  const second = await open()
  onTestFinished(second.close)
  expect((await propose(second)).proposal).toBe(1)
  expect((await own.community.snapshot()).proposals()).toHaveLength(1)
  expect((await propose(second)).proposal).toBe(2)
})

describe('restoring', () => {
  it.each([true, false])(
    'gives a new device the vote and takes it from the lost one (verifyOnChain: %s)',
    async (verifyOnChain) => {
      const own = await startTestCommunity({ parameters: { verifyOnChain } })
      onTestFinished(own.stop)
      const { identity: lost, phrase } = own.members.carol
      const options = { phrase: phrase.toUpperCase(), device: await newDevice(), retireOthers: true }
      await failsWith('wrong_phrase', () =>
        restoreIdentity(own.community, { ...options, did: own.members.bob.identity.did }),
      )
      await failsWith('unknown_phrase', () => restoreIdentity(own.community, { ...options, phrase: generatePhrase() }))
      const identity = await restoreIdentity(own.community, options)
      expect(identity.did).toBe(lost.did)
      const { proposal } = await own.members.alice.propose({ title: 'Back' })
      await failsWith('wrong_key', () => own.members.carol.vote(proposal, 'no'))
      await actAs(own.community, identity).vote(proposal, 'yes')
      expect((await own.community.snapshot()).proposal(proposal).tally).toEqual({ yes: 1, no: 0, abstain: 0 })
    },
  )
})

it('verifies a signed post, until it is altered or its author is banned', async () => {
  const gus = await newcomer('gus')
  const { id } = await gus.post({ text: 'Signed' })
  const [signed] = (await (await fetch(`${test.host}/api/v1/communities/${test.did}/posts/${id}`)).json()).objects
  expect(await test.community.verifyPost(signed)).toEqual(await test.community.post(id))
  await failsWith('bad_signature', () =>
    test.community.verifyPost(JSON.parse(JSON.stringify(signed).replace('Signed', 'Forged'))),
  )
  for (const wrong of [undefined, null, 'text', {}])
    await failsWith('malformed_object', () => test.community.verifyPost(wrong))
  await ban(gus.identity.did)
  await failsWith('banned', () => test.community.verifyPost(signed))
  await failsWith('banned', () => test.community.post(id))
})

describe('a signed request', () => {
  const url = 'https://service.example/door?n=1'
  const knock = (identity, init?: RequestInit) => signRequest(identity, new Request(url, init))
  const refused = (code: string, request: Request, options?) =>
    failsWith(code, () => test.community.verifyRequest(request, options))

  it('names its member once, at its own URL and with its own body, which stays readable', async () => {
    const post = { method: 'POST', body: 'Open' }
    const request = await knock(test.members.bob.identity, post)
    const { headers } = request
    await refused('bad_request_signature', new Request('https://other.example/door?n=1', { ...post, headers }))
    await refused('bad_request_signature', new Request(url, { ...post, headers, body: 'Shut' }))
    await refused('too_large', request, { maxBodyBytes: 3 })
    await refused('unsigned', new Request(url))
    expect((await test.community.verifyRequest(request)).handle).toBe('bob')
    await refused('replayed_request', request)
    expect(await request.text()).toBe('Open')
  })

  it('is refused while the last block that can be read is old', async () => {
    const later = vi.spyOn(Date, 'now')
    const request = await knock(test.members.bob.identity)
    // The chain keeps the clock that it started with.
    later.mockReturnValue(Date.now() + 200_000)
    await refused('stale_height', request).finally(() => later.mockRestore())
    expect((await test.community.verifyRequest(request)).handle).toBe('bob')
  })

  it('is refused from a stranger, a retired device, one who left and one who is banned', async () => {
    const stranger = await newDevice()
    await refused('not_member', await knock({ did: `did:key:${stranger.signer.publicKey}`, ...stranger }))
    await refused('unknown_request_key', await knock({ did: test.members.bob.identity.did, ...stranger }))
    const [hal, ida] = [await newcomer('hal'), await newcomer('ida')]
    // Another program's view, which has to notice each change by itself.
    const service = await openCommunity(test.did, { rpc: test.rpc })
    onTestFinished(service.close)
    const enter = async ({ identity }) => service.verifyRequest(await knock(identity))
    expect([(await enter(hal)).handle, (await enter(ida)).handle]).toEqual(['hal', 'ida'])
    const identity = await restoreIdentity(test.community, { phrase: hal.phrase, device: stranger, retireOthers: true })
    await failsWith('unknown_request_key', () => enter(hal))
    await actAs(test.community, identity).leave()
    await failsWith('not_member', () => enter({ identity }))
    await ban(ida.identity.did)
    await failsWith('banned', () => enter(ida))
  })
})

it('answers wrong arguments with a code, and never repeats a secret', async () => {
  const { community } = test
  const { bob } = test.members
  const [device, secret] = [await newDevice(), generateDeviceSecret()]
  const circular = { set_rules: {} }
  circular.set_rules.self = circular
  for (const call of [
    () => actAs({}, bob.identity),
    () => actAs(community, { did: bob.identity.did }),
    () => actAs(community, { ...bob.identity, signer: { publicKey: 'key', sign() {} } }),
    () => bob.join('bob'),
    () => bob.vote('1', 'yes'),
    () => bob.vote(1, true),
    () => bob.vote(1, 'yes', { signal: {} }),
    () => bob.propose({}),
    () => bob.propose({ title: 'T', action: [] }),
    ...[
      null,
      'dissolve',
      {},
      [{}],
      { admit: null },
      { set_rules: {} },
      { set_rules: { rules: 'Hush.' } },
      circular,
      { admit: { power: 1n } },
    ].map((action) => () => bob.propose({ title: 'T', actions: [action] })),
    () => bob.post('text'),
    () => bob.post({ text: 'T', images: [{ bytes: 'png', alt: '' }] }),
    () => bob.sendMessage({ to: 'alice', text: 'T' }),
    () => bob.messages({ limit: 0 }),
    () => community.post(7),
    () => community.verifyRequest('https://service.example'),
    () => createIdentity(community, { device }),
    () => createIdentity(community, { phrase: bob.phrase, device: secret }),
    () => deviceFromKeys(),
    () => walletSigner({}),
    () => signRequest(bob.identity, 'https://service.example'),
    () => verifyReceipt('{', { community: test.did, checkpoint: `1:${'0'.repeat(64)}` }),
    () => test.advanceTime(-1),
    () => startTestCommunity({ members: ['alice'] }),
  ]) {
    await failsWith('invalid_argument', call)
  }
  await failsWith('invalid_phrase', () => createIdentity(community, { phrase: 'open sesame', device }))
  await failsWith('unknown_member', () => bob.sendMessage({ to: ['nobody'], text: 'T' }))
  await failsWith('unknown_proposal', () => bob.vote(999, 'yes'))
  await failsWith('malformed', () => bob.propose({ title: 'T', actions: [{ crown: {} }] }))
  const error = await deviceFromSecret(secret.slice(0, -1)).catch((thrown) => thrown)
  expect([error.code, error.message.includes(secret.slice(15, 30))]).toEqual(['invalid_argument', false])
})
