import { makeSignDoc, Secp256k1Wallet } from '@cosmjs/amino'
import { sha256 } from '@noble/hashes/sha2.js'
import { expect, it } from 'vitest'
import { withDevice, withKey, withoutKeys } from '../../protocol/identity/edits.ts'
import { encodeMultikey } from '../../protocol/keys.ts'
import { SandboxCommunity } from '../support/chain/sandbox-community.ts'
import { deviceOf, keyOf, resolverOf, SandboxRegistry } from '../support/chain/sandbox-registry.ts'

async function fixture(verifyOnChain = true) {
  const registry = new SandboxRegistry()
  const people = []
  for (const name of ['ana', 'ben', 'cyd', 'dov', 'eve']) people.push(await registry.person(name))
  const found = () =>
    SandboxCommunity.found(
      { people, parameters: { verifyOnChain }, message: { registry: registry.address } },
      registry.sandbox,
    )
  const [ana, ben] = people
  return { registry, ana, ben, found, community: await found() }
}

/** Whether a key's ballot counts for a member, on a fresh proposal. */
async function counts(community, member, key, proposer) {
  const proposal = await community.propose([], proposer)
  const { refused } = await community.attempt({ ...member, key }, { vote: { proposal, choice: 'yes' } })
  const { yes } = community.proposal(proposal).tally
  community.wait(3601)
  return refused?.code ?? yes
}

const oldPhone = deviceOf('ana phone')
const rotate = (document) =>
  withDevice(withoutKeys(document, [oldPhone.signing, oldPhone.agreement]), deviceOf('new phone'))

it('lets a member of two communities rotate a key once, and tell no one', async () => {
  const { registry, ana, ben, found, community } = await fixture()
  const both = [community, await found()]
  const before = registry.sandbox.block.height
  expect(await ana.update(rotate)).toBe('accepted')
  for (const one of both) {
    expect(await counts(one, ana, keyOf('new phone'), ben)).toBe(1)
    expect(await counts(one, ana, ana.key, ben)).toBe('wrong_key')
  }
  const voters = async (height?: number) =>
    JSON.parse((await resolverOf(registry.sandbox).resolve(ana.did, { height })).text()).votingAuthentication
  expect(await voters(before)).toEqual([`${ana.did}#${ana.key.publicKey}`])
  expect(await voters()).toEqual([`${ana.did}#${keyOf('new phone').publicKey}`])
})

it('lets only votingAuthentication vote where there is one, and else the controllers', async () => {
  const { ana, ben, community } = await fixture()
  const poster = keyOf('poster')
  await ana.update((document) => ({
    ...withKey(document, poster.publicKey, 'poster', ['authentication', 'assertion_method']),
    controllers: ['self', ben.did],
  }))
  for (const key of [poster, ana.recovery, ben.recovery])
    expect(await counts(community, ana, key, ben)).toBe('wrong_key')
  expect(await counts(community, ana, ana.key, ben)).toBe(1)

  await ana.update((document) => ({ ...document, voting_authentication: [], controllers: [ben.did] }))
  for (const key of [ana.key, ana.recovery, ben.key]) expect(await counts(community, ana, key, ben)).toBe('wrong_key')
  expect(await counts(community, ana, ben.recovery, ben)).toBe(1)
})

it('gives a member one vote, however many keys and controllers sign', async () => {
  const { ana, ben, community } = await fixture()
  await ana.update((document) => ({ ...document, voting_authentication: [], controllers: ['self', ben.did] }))
  const proposal = await community.propose([], ben)
  const ballots = [ana.recovery, ben.recovery].map((key) =>
    community.sign({ ...ana, key }, { vote: { proposal, choice: 'yes' } }),
  )
  const verdicts = community.submit(...(await Promise.all(ballots)))
  expect(verdicts.map(({ accepted }) => accepted !== undefined)).toEqual([true, false])
  expect(community.proposal(proposal).tally).toEqual({ yes: 1, no: 0, abstain: 0 })
})

it('takes the vote from a deactivated DID', async () => {
  const { ana, ben, community } = await fixture()
  await ana.deactivate()
  for (const key of [ana.key, ana.recovery]) expect(await counts(community, ana, key, ben)).toBe('wrong_key')
})

it('goes by the registered key where it does not verify on chain, and lets the member replace it', async () => {
  const { ana, ben, community } = await fixture(false)
  const key = keyOf('new phone')
  await ana.update(rotate)
  expect(await counts(community, ana, key, ben)).toBe('wrong_key')
  expect(await counts(community, ana, ana.key, ben)).toBe(1)
  await community.act({ ...ana, key }, { replace_key: { key: key.publicKey } })
  expect(await counts(community, ana, key, ben)).toBe(1)
  expect(await counts(community, ana, ana.key, ben)).toBe('wrong_key')
})

it("counts a ballot that a Cosmos wallet signed with ADR-036, and no other wallet's", async () => {
  const { ana, ben, community } = await fixture()
  const walletOf = async (name: string) => {
    const wallet = await Secp256k1Wallet.fromKey(sha256(Buffer.from(name)), 'osmo')
    const [{ address, pubkey }] = await wallet.getAccounts()
    return {
      wallet: address,
      publicKey: encodeMultikey({ type: 'secp256k1', bytes: pubkey }),
      async sign(bytes: Uint8Array) {
        const message = {
          type: 'sign/MsgSignData',
          value: { signer: address, data: Buffer.from(bytes).toString('base64') },
        }
        const { signature } = await wallet.signAmino(
          address,
          makeSignDoc([message], { gas: '0', amount: [] }, '', '', 0, 0),
        )
        return Buffer.from(signature.signature, 'base64')
      },
    }
  }
  const [mine, other] = [await walletOf('mine'), await walletOf('other')]
  await ana.update((document) => withKey(document, mine.publicKey, 'wallet', ['voting_authentication']))
  expect(await counts(community, ana, mine, ben)).toBe(1)
  expect(await counts(community, ana, other, ben)).toBe('wrong_key')
  expect(await counts(community, ana, { ...mine, wallet: other.wallet }, ben)).toBe('bad_signature')
  expect(await counts(community, ana, { ...mine, wallet: undefined }, ben)).toBe('bad_signature')
})
