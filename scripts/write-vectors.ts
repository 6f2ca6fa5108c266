// Writes docs/vectors/ from histories played on the real contracts. A released vector must never change: add to them.

import { writeFileSync } from 'node:fs'
import { parseContractDid } from '../protocol/did.ts'
import { withDevice, withoutKeys } from '../protocol/identity/edits.ts'
import { chainEntries, type LogAnswer, logStart } from '../protocol/log.ts'
import { formatInstant } from '../protocol/time.ts'
import type { Voter } from '../test/support/chain/bare-community.ts'
import { firstRelease } from '../test/support/chain/releases.ts'
import { delay, dov, eve, founders, SandboxCommunity, zoe } from '../test/support/chain/sandbox-community.ts'
import { deviceOf, SandboxRegistry } from '../test/support/chain/sandbox-registry.ts'
import { outcomeOf, type Vector } from '../test/support/chain/vectors.ts'

async function write(name: string, description: string, log: LogAnswer, didUrls: readonly string[]): Promise<void> {
  const cases = await Promise.all(didUrls.map(async (didUrl) => ({ didUrl, ...(await outcomeOf(log, didUrl)) })))
  const vector: Vector = { description, log, cases }
  writeFileSync(`docs/vectors/${name}.json`, `${JSON.stringify(vector, null, 2)}\n`)
}

const registry = new SandboxRegistry(undefined, firstRelease('identity'))
const { sandbox } = registry
const logOf = (did: string): LogAnswer => sandbox.query(parseContractDid(did).contract, { log: { after: 0 } })
const at = (did: string, height: number): string => `${did}?versionId=${height}`

const [ana, ben, cyd] = [await registry.person('ana'), await registry.person('ben'), await registry.person('cyd')]
const created = sandbox.block
const setup = { people: [ana, ben, cyd], offers: { ana: { admittor: 10 }, ben: { enforcer: true } } }
const community = await SandboxCommunity.found(
  { ...setup, version: 1, message: { registry: registry.address } },
  sandbox,
)
const stages = [sandbox.block]
await community.pass([
  { set_rules: { rules: ['Sé "amable" 🌱', 'No\\selling'] } },
  { set_seed_hosts: { hosts: ['https://a.example', 'https://b.example'] } },
  { block_domain: { domain: 'spam.example' } },
])
await community.vote(await community.propose(), 'no', [ana, ben, cyd])
await community.admit(zoe, 2, ana)
await community.ban(cyd, ben)
stages.push(sandbox.block)
community.wait(delay)
await community.pass(
  [{ set_parameters: { quorum: 40 } }, { dismiss: { member: ben.did, office: 'enforcer', forCause: false } }],
  [ana, zoe, ben],
)
await community.act(ben, { leave: {} })
stages.push(sandbox.block)
await community.pass([{ dissolve: {} }], [ana, zoe])

const phone = deviceOf('ana phone')
await ana.update(
  (document) => ({
    ...withDevice(withoutKeys(document, [phone.signing, phone.agreement]), deviceOf('Ana’s tablet')),
    controllers: ['self', ben.did],
    also_known_as: ['https://a.example/c/garden/members/ana'],
    services: [{ id: 'home', type: 'ForaHost', endpoint: 'https://a.example' }],
  }),
  [phone.signing],
)
await cyd.deactivate()
sandbox.advance()

const { did } = community
const log = logOf(did)
await write('community', 'A community from its founding to its dissolution.', log, [
  ...stages.map(({ height }) => at(did, height)),
  `${did}?versionTime=${formatInstant((stages[1]?.time ?? 0) + 60)}`,
  did,
  at(did, 1),
  at(did, log.height + 1),
  `${did}?versionId=12junk`,
  `${did}?versionId=`,
  `${at(did, 12)}&versionId=12`,
  `${did}?versionTime=2027-02-30T00:00:00Z`,
])
await write('registry', 'Three members; one replaces a stolen device, and one deactivates.', logOf(registry.did), [
  at(ana.did, created.height),
  ana.did,
  at(cyd.did, created.height),
  cyd.did,
  at(cyd.did, created.height - 1),
  `${registry.did}:${'0'.repeat(40)}`,
  registry.did,
])

const short = log.entries.slice(0, 4)
const whole = (entries: string[]): LogAnswer => ({ ...log, entries, head: chainEntries(logStart, entries).cursor })
const broken = (entries: string[]): LogAnswer => ({ ...whole(short), entries })
const [first = '', second = '', third = '', last = ''] = short
const invalid: readonly (readonly [string, string, LogAnswer])[] = [
  [
    'changed-entry',
    'An entry differs from the one that was hashed.',
    broken([first, second.replace('ana', 'eve'), third, last]),
  ],
  ['missing-entry', 'An entry is left out.', broken([first, third, last])],
  ['hidden-last-entry', 'The log ends before its head.', broken([first, second, third])],
  [
    'unknown-kind',
    'An entry is of a kind that the reader does not know.',
    whole([first, second.replace('founder_invited', 'crowned')]),
  ],
  ['later-format', 'An entry is of a later format.', broken([first, second.replace('"v":1', '"v":2'), third, last])],
]
for (const [name, description, answer] of invalid) await write(`invalid-${name}`, description, answer, [did])

// A community that begins on the first version of the contract, and uses what the second adds.
const upgraded = await SandboxCommunity.found({ version: 1, message: { rules: ['Be kind'] } })
const heights: number[] = []
const stage = (): number => heights.push(upgraded.sandbox.block.height)
await upgraded.ban(dov)
stage()
await upgraded.upgrade()
stage()
await upgraded.pass([
  { edit_rules: { add: ['No selling'], drop: ['Be kind'] } },
  { edit_profile: { summary: 'Digging' } },
  { edit_seed_hosts: { add: ['https://a.example'], drop: [] } },
  { edit_content_kinds: { add: ['document'], drop: [] } },
  { set_parameters: { parametersThreshold: '2/3', dormancy: 60 } },
])
await upgraded.join(zoe)
await upgraded.pass([{ admit: { member: zoe.did, power: 1 } }])
const { id: dissolution } = await upgraded.pass([{ dissolve: {} }])
stage()
await upgraded.pass([{ call_off: { proposal: dissolution } }])
await upgraded.act(founders[0] as Voter, { withdraw: { proposal: await upgraded.propose() } })
stage()
for (let missed = 0; missed < 3; missed++) {
  await upgraded.vote(await upgraded.propose(), 'yes', founders.slice(0, 2))
  upgraded.wait(delay)
}
stage()
const quieter = await upgraded.propose([{ set_parameters: { quorum: 25 } }])
await upgraded.vote(quieter, 'yes', founders.slice(0, 1))
await upgraded.vote(quieter, 'abstain', [eve])
upgraded.wait(delay)
stage()
upgraded.wait(delay)
await write(
  'community-2',
  'A community that upgrades its contract, edits its lists, gives notice, and has members fall dormant.',
  upgraded.query({ log: { after: 0 } }),
  [...heights.map((height) => at(upgraded.did, height)), upgraded.did],
)
