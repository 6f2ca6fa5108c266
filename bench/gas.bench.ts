// Gas on wasmd: each message in a community of ten, and in one with 10,000 members, 1,000 past proposals and a full
// queue of pending changes. Both begin on the contract's first version, so that the upgrade is measured too.

import { connectChain } from '../chain-client/chain.ts'
import type { StoredCode } from '../chain-client/deployment/code.ts'
import { deployContracts, foundCommunity } from '../chain-client/deployment/deploy.ts'
import { openSender, type Sender } from '../chain-client/transactions/sender.ts'
import type { Action, InstantiateMsg, Measure, ProposalAction } from '../contracts-abi/community.ts'
import { Founding } from '../localnet/founding.ts'
import { startWasmd } from '../localnet/wasmd/start.ts'
import { parseContractDid } from '../protocol/did.ts'
import type { Voter } from '../test/support/chain/bare-community.ts'
import { firstRelease } from '../test/support/chain/releases.ts'
import { foundingFor, person } from '../test/support/chain/sandbox-community.ts'
import { MeteredCommunity, type Step } from './gas/metered-community.ts'
import { report, reportAlone, scaled } from './harness.ts'

const pendingPerOfficer = 200
const changesPerSettling = 10
const batch = 50

const people = (prefix: string, count: number): Voter[] =>
  Array.from({ length: count }, (_, index) => person(`${prefix}${index}`))

const founders: Voter[] = people('founder', 10)
const [chair, voter, admittor, enforcer, otherAdmittor, otherEnforcer, target, leaver] = founders as [
  Voter,
  Voter,
  Voter,
  Voter,
  Voter,
  Voter,
  Voter,
  Voter,
]
const join = (who: Voter): Step => [who, { join: { handle: who.handle } }]
const support = (who: Voter, measure: Measure): Step => [who, { support: measure }]
const grant = (by: Voter, to: Voter): Step => support(by, { grant: { member: to.did, power: 1 } })
const ban = (by: Voter, { did }: Voter): Step => support(by, { ban: { of: 'member', target: did, reason: 'Spam' } })
const yes = (proposal: number): Action => ({ vote: { proposal, choice: 'yes' } })

function founding(): InstantiateMsg {
  const anyOne = { at_least: 1 }
  return foundingFor({
    people: founders,
    parameters: { enrolment: 'open', admittorsDecide: anyOne, enforcersDecide: anyOne },
    offers: {
      [chair.handle]: { power: 1_000_000 },
      [admittor.handle]: { admittor: 1000 },
      [otherAdmittor.handle]: { admittor: 1000 },
      [enforcer.handle]: { enforcer: true },
      [otherEnforcer.handle]: { enforcer: true },
    },
  })
}

/** Every member gets a vote, ten to a proposal. The queue is left just the places that the measured messages take. */
async function grow(community: MeteredCommunity): Promise<void> {
  const crowd = people('member', scaled(10_000))
  await community.play(crowd.map(join))
  const empowering = Array.from({ length: Math.ceil(crowd.length / 10) }, (_, index) => {
    const ten = crowd.slice(index * 10, index * 10 + 10)
    return community.passing(
      chair,
      ten.map(({ did }) => ({ set_power: { member: did, power: 1 } })),
    )
  })
  await community.play(empowering.flat(), 20)
  const places = Math.min(pendingPerOfficer, Math.floor(crowd.length / 2))
  await community.play([
    ...crowd.slice(0, places - changesPerSettling - 2).map((member) => grant(admittor, member)),
    ...crowd.slice(0, places).map((member) => grant(otherAdmittor, member)),
    ...crowd.slice(0, places - 1).map((member) => ban(enforcer, member)),
    ...crowd.slice(-places).map((member) => ban(otherEnforcer, member)),
  ])
}

async function gasOfEach(community: MeteredCommunity, code: StoredCode): Promise<Map<string, number>> {
  const gas = new Map<string, number>()
  const measure = async (name: string, step: Step): Promise<void> => void gas.set(name, await community.send(step))
  const decide = async (name: string, ...actions: ProposalAction[]): Promise<void> =>
    void gas.set(name, await community.pass(chair, actions))
  const [newcomer, applicant] = people('newcomer', 2) as [Voter, Voter]

  // Before the upgrade, after which a shorter delay would have to wait for the longer one.
  await community.pass(chair, [{ set_parameters: { votingPeriod: 15, delay: 16 } }])
  await decide('deciding ballot, upgrade from the first version', { migrate: code })
  await measure('join', join(newcomer))
  await measure('propose', [
    voter,
    { propose: { title: 'Rules', actions: [{ edit_rules: { add: ['Be kind'], drop: [] } }] } },
  ])
  const rules = community.numberProposal()
  await measure('ballot, alone', [voter, yes(rules)])
  await measure('deciding ballot, new rules', [chair, yes(rules)])
  await measure('grant', grant(admittor, newcomer))
  await measure('remove a newcomer', support(admittor, { remove: { member: newcomer.did } }))
  await measure('ban a member', ban(enforcer, target))
  await measure('unban', support(enforcer, { unban: { of: 'member', target: target.did } }))
  await measure('ban a post', support(enforcer, { ban: { of: 'post', target: 'ab'.repeat(32), reason: 'Spam' } }))
  await measure('replace a key', [target, { replace_key: { key: person('new key').key.publicKey } }])
  await measure('leave', [leaver, { leave: {} }])
  await decide('deciding ballot, parameters', { set_parameters: { enrolment: 'admittors' } })
  await measure('ask to join', join(applicant))
  await measure('admit with a vote', support(admittor, { admit: { member: applicant.did, power: 1 } }))

  await community.send([voter, { propose: { title: 'Second thoughts' } }])
  await measure('withdraw', [voter, { withdraw: { proposal: community.numberProposal() } }])

  await community.send(...Array.from({ length: changesPerSettling }, () => grant(admittor, voter)))
  await decide('deciding ballot, giving notice', { migrate: code })
  await decide('deciding ballot, calling off', { call_off: { proposal: community.lastProposal } })
  await community.pass(chair, [{ migrate: code }])
  gas.set('migrate, after notice', await community.whenDue({ close: { proposal: community.lastProposal } }))
  gas.set(`settle ${changesPerSettling} changes`, await community.whenDue({ settle: {} }))
  await community.pass(chair, [{ set_parameters: { dormancy: 1 } }])
  for (let missed = 0; missed < 3; missed++) {
    await community.send([voter, { propose: { title: 'Left to lapse' } }])
    gas.set('close', await community.whenDue({ close: { proposal: community.numberProposal() } }))
  }
  gas.set('mark a member dormant', await community.execute({ mark_dormant: { members: [otherEnforcer.did] } }))
  await decide('deciding ballot, removal for cause', {
    dismiss: { member: admittor.did, office: 'admittor', forCause: true },
  })
  await measure('resign', [enforcer, { resign: { office: 'enforcer' } }])
  return gas
}

/** A chair who never votes holds the balance, so that no ballot decides early. */
async function gasOfBatchedBallot(sender: Sender, voters: Voter[], settings: Partial<InstantiateMsg>): Promise<number> {
  const all = [chair, ...voters]
  const offers = { [chair.handle]: { power: 1000 } }
  const parameters = { verifyOnChain: settings.registry !== undefined }
  const community = await MeteredCommunity.found(
    sender,
    foundingFor({ people: all, offers, parameters, message: settings }),
    all,
  )
  await community.send([chair, { propose: { title: 'A proposal' } }])
  return (await community.send(...voters.map((who): Step => [who, yes(1)]))) / voters.length
}

/** What is done once is told by its fee, which includes the margin. */
async function reportPaid(payer: Sender, name: string, work: () => Promise<unknown>): Promise<void> {
  const before = await payer.balance()
  await work()
  const fee = Number(before - (await payer.balance()))
  reportAlone(`Gas paid for: ${name}`, fee / Number.parseFloat(payer.chain.config.gasPrice), 'gas')
}

const local = await startWasmd({ blockMs: 50 })
try {
  const deployer = await openSender(connectChain(local.config), local.mnemonics[0] as string)
  await reportPaid(deployer, 'uploading both contracts', () => deployContracts(deployer))
  const registry = await Founding.on(local)
  const { sender } = registry
  await reportPaid(sender, 'founding, with ten founders', () => foundCommunity(sender, founding()))
  await reportPaid(sender, 'an identity', () => registry.createMember('first'))
  const { community: code } = await deployContracts(sender)
  const onFirstVersion = (): Promise<MeteredCommunity> =>
    MeteredCommunity.found(sender, founding(), founders, { readCode: firstRelease })
  const small = await gasOfEach(await onFirstVersion(), code)
  const grown = await onFirstVersion()
  await grow(grown)
  for (const [name, fora] of await gasOfEach(grown, code)) {
    const baseline = { name: 'ten members', value: small.get(name) as number }
    report({ name: `Gas: ${name}`, unit: 'gas', fora, baseline, target: { atMost: 1.1 } })
  }
  const budget = (value: number) => ({ baseline: { name: 'budget', value }, target: { atMost: 1 }, unit: 'gas' })
  const byKey = await gasOfBatchedBallot(sender, people('voter', batch), {})
  report({ name: `Gas: ballot in a batch of ${batch}, did:key`, fora: byKey, ...budget(53_000) })
  const made = await Promise.all(Array.from({ length: batch }, (_, index) => registry.createMember(`voter${index}`)))
  const voters = made.map(({ did, handle, voter: key }) => ({ did, handle, key }))
  const byDid = await gasOfBatchedBallot(sender, voters, { registry: parseContractDid(registry.registry).contract })
  report({ name: `Gas: ballot in a batch of ${batch}, did:fora verified on chain`, fora: byDid, ...budget(60_000) })
} finally {
  await local.stop()
}
