import fc from 'fast-check'
import { expect } from 'vitest'
import { describeEntry } from '../../../protocol/community/describe-log.ts'
import { communityDocument } from '../../../protocol/community/document.ts'
import { foldCommunity } from '../../../protocol/community/fold.ts'
import { CommunityView } from '../../../protocol/community/view.ts'
import { MemoryRecords } from '../../../protocol/memory-records.ts'
import { numberKey } from '../../../protocol/records.ts'
import { delay, founders, person, SandboxCommunity, votingPeriod, zoe } from './sandbox-community.ts'

const newcomers = [zoe, person('yan'), person('xia')]
const people = [...founders, ...newcomers]
const offices = ['admittor', 'enforcer'] as const

const who = fc.constantFrom(...people)
const member = who.map(({ did }) => did)
const office = fc.constantFrom(...offices)
const power = fc.nat(4)
const of = fc.constant('member')
const variant = (name: string, fields: Record<string, fc.Arbitrary<unknown>>) =>
  fc.record(fields).map((values) => ({ [name]: { ...values } }))

const bodyRule = fc.constantFrom({ at_least: 1 }, { at_least: 1 }, { at_least: 2 }, 'majority', 'unanimous')
const parameters = fc.record({
  enrolment: fc.constantFrom('admittors', 'open', 'vote'),
  changeVote: fc.boolean(),
  delay: fc.constantFrom(delay, votingPeriod + 1, 2 * delay),
  admittorsDecide: bodyRule,
  enforcersDecide: bodyRule,
})
const shared = [
  variant('admit', { member, power }),
  variant('decline', { member }),
  variant('ban', { of, target: member, reason: fc.constant('Spam') }),
  variant('unban', { of, target: member }),
]
const measure = fc.oneof(...shared, variant('grant', { member, power }), variant('remove', { member }))
const action = fc.oneof(
  ...shared,
  variant('appoint', { member, office }),
  variant('dismiss', { member, office, forCause: fc.boolean() }),
  variant('set_budget', { member, budget: fc.nat(8) }),
  variant('set_power', { member, power }),
  parameters.map((changes) => ({ set_parameters: changes })),
)
const actions = fc.array(action, { minLength: 1, maxLength: 2 })

/** Each step is a list of messages or a wait. Most are aimed at officers and open proposals, so that they often apply. */
const step = fc.oneof(
  { weight: 8, arbitrary: fc.record({ measure, supporters: fc.integer({ min: 1, max: 3 }) }) },
  { weight: 2, arbitrary: fc.record({ newcomer: fc.constantFrom(...newcomers), power, regretted: fc.boolean() }) },
  { weight: 1, arbitrary: fc.record({ pardoned: member }) },
  { weight: 4, arbitrary: fc.record({ proposer: who, actions, yes: fc.constantFrom(0, 2, 8, 8) }) },
  { weight: 3, arbitrary: fc.record({ voter: who, nth: fc.nat(3), choice: fc.constantFrom('yes', 'no', 'abstain') }) },
  { weight: 3, arbitrary: who.map((actor) => ({ actor, action: { join: { handle: actor.handle } } })) },
  {
    weight: 1,
    arbitrary: fc.record({ actor: who, action: fc.oneof(variant('leave', {}), variant('resign', { office })) }),
  },
  { weight: 3, arbitrary: fc.record({ seconds: fc.constantFrom(600, votingPeriod, delay), hostsLook: fc.boolean() }) },
)

async function play(community: SandboxCommunity, next): Promise<void> {
  const view = community.view()
  const send = async (actors, action) => {
    if (actors.length > 0)
      community.submit(...(await Promise.all(actors.map((actor) => community.sign(actor, action)))))
  }
  if (next.measure) {
    const body = next.measure.ban || next.measure.unban ? 'enforcer' : 'admittor'
    await send(people.filter(({ did }) => view.officer(body, did)).slice(0, next.supporters), { support: next.measure })
  } else if (next.newcomer) {
    const { did: member, handle } = next.newcomer
    await send([next.newcomer], { join: { handle } })
    await play(community, { measure: { admit: { member, power: next.power } }, supporters: 3 })
    if (next.regretted) await play(community, { measure: { remove: { member } }, supporters: 3 })
  } else if (next.pardoned) {
    const ban = { of: 'member', target: next.pardoned }
    await play(community, { measure: { ban: { ...ban, reason: 'Spam' } }, supporters: 3 })
    await play(community, { measure: { unban: ban }, supporters: 3 })
  } else if (next.proposer) {
    const { accepted } = await community.attempt(next.proposer, { propose: { title: 'Random', actions: next.actions } })
    if (accepted) await send(people.slice(0, next.yes), { vote: { proposal: accepted.proposal, choice: 'yes' } })
  } else if (next.voter) {
    const open = view.openProposals()
    await send([next.voter], { vote: { proposal: open[next.nth % open.length]?.id ?? 1, choice: next.choice } })
  } else if (next.actor) await send([next.actor], next.action)
  else if (next.hostsLook) community.wait(next.seconds)
  else community.sandbox.advance(next.seconds)
}

function expectFoldToAgree(community: SandboxCommunity): void {
  const view = community.view()
  const members = view.members()
  const total = members.reduce((sum, { power }) => sum + power, 0)
  expect(total).toBeGreaterThan(0)
  expect([view.summary.totalPower, community.query({ total_weight: {} }).weight]).toEqual([total, total])
  expect(community.query({ community: {} })).toMatchObject({ totalPower: total, proposals: view.summary.proposals })
  expect(community.query({ parameters: {} })).toEqual(view.settings.parameters)
  for (const { did, handle, power, status } of members) {
    const standing = community.query({ standing: { member: did } })
    const belongs = status === 'active' || status === 'banned'
    expect([standing.handle, standing.suspended ? 0 : standing.granted, standing.joined !== null]).toEqual([
      handle,
      power,
      belongs,
    ])
    if (belongs) expect(status === 'banned').toBe(view.ban('member', did) !== undefined)
  }
  for (const office of offices) {
    const seated = community.query({ officers: { office } }).map(({ member, budget }) => `${member} ${budget}`)
    expect(seated.sort()).toEqual(view.officers(office).map(({ did, budget = 0 }) => `${did} ${budget}`))
  }
  const queue = view.records.list('pendingChange').map(({ id, cancelled: _, ...change }) => [id, change])
  expect(community.query({ pending_changes: {} })).toEqual(queue)
  for (const { id, tally, totalPower, decision } of new Set([
    ...view.openProposals(),
    ...view.proposals({ limit: 2 }),
  ])) {
    expect(community.query({ proposal: { proposal: id } })).toMatchObject({
      tally,
      terms: { totalPower },
      outcome: decision?.outcome ?? null,
    })
    const cast = view.ballots(id).reduce((sum, { power }) => sum + power, 0)
    expect(tally.yes + tally.no + tally.abstain).toBe(cast)
    expect(cast).toBeLessThanOrEqual(totalPower)
  }
}

/** Keeps its own books from the log, to check rules that no single query shows. */
function auditor(community: SandboxCommunity): () => void {
  const records = new MemoryRecords(foldCommunity)
  const before = new CommunityView(community.did, records.at())
  const allowances = new Map<string, number>()
  const foundedBy = community.sandbox.block.height
  let read = 0
  return () => {
    for (; read < community.entries.length; read++) {
      const entry = community.entries[read]
      const { change, time, height } = entry
      const block = community.entries.filter((other) => other.height === height).map((other) => other.change)
      const byVote = block.some(({ kind, outcome }) => kind === 'proposal_decided' && outcome === 'passed')
      const byFounding = height <= foundedBy
      if (change.kind === 'budget_changed' && (byVote || byFounding)) allowances.set(change.member, change.budget)
      if (change.kind === 'officer_appointed' && change.office === 'admittor') allowances.set(change.member, 0)
      if (change.kind === 'change_scheduled') {
        expect(change.validFrom - time).toBe(before.settings.parameters.delay)
        const left = (allowances.get(change.officers[0]) ?? 0) - (change.effect.grant ?? 0)
        expect(left, 'a budget was overdrawn').toBeGreaterThanOrEqual(0)
        allowances.set(change.officers[0], left)
      }
      if (change.kind === 'change_settled') {
        const { validFrom, cancelled, effect, member } = before.records.get('pendingChange', numberKey(change.id))
        expect(time).toBeGreaterThanOrEqual(validFrom)
        const isLastVoter = effect === 'loss' && before.member(member)?.power === before.summary.totalPower
        if (cancelled || !isLastVoter) expect(change.applied, 'the document foretold otherwise').toBe(!cancelled)
      }
      if (change.kind === 'power_changed' && !byVote && !byFounding) {
        const causes = block.filter(({ kind }) => kind === 'change_settled' || kind === 'member_left')
        expect(causes, 'an officer changed a vote without the delay').not.toEqual([])
      }
      records.apply([entry])
      // Someone who was banned before they ever asked to join has no other name than their DID.
      const strangers = people.filter(({ did }) => before.nameOf(did) === did)
      const words = strangers.reduce((text, { did }) => text.replaceAll(did, ''), describeEntry(entry, before))
      expect(words).not.toMatch(/undefined|did:key|\[object/)
    }
    expect(communityDocument(before)).toBe(community.document())
  }
}

/** Plays random histories against the real contract, and returns how often each kind of entry came up. */
export async function playRandomHistories(options: {
  seed: number
  numRuns: number
  steps: number
}): Promise<Map<string, number>> {
  const seen = new Map<string, number>()
  const offers = {
    ana: { admittor: 9 },
    ben: { admittor: 5, power: 2 },
    dov: { enforcer: true },
    eve: { enforcer: true },
  }
  const history = fc.array(step, { maxLength: options.steps, size: 'max' })
  const property = fc.asyncProperty(parameters, history, async (parameters, steps) => {
    const community = await SandboxCommunity.found({ offers, parameters })
    const audit = auditor(community)
    const past = new Map<number, [document: string, total: number]>()
    for (const next of steps) {
      await play(community, next)
      expectFoldToAgree(community)
      audit()
      past.set(community.sandbox.block.height, [community.document(), community.view().summary.totalPower])
    }
    for (const [height, shown] of past) {
      expect([community.document(height), community.query({ total_weight: { at_height: height + 1 } }).weight]).toEqual(
        shown,
      )
    }
    for (const { change } of community.entries) seen.set(change.kind, (seen.get(change.kind) ?? 0) + 1)
  })
  await fc.assert(property, { ...options, unbiased: true })
  return seen
}
