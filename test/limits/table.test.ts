import { readdirSync, readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { limits } from '../../protocol/limits.ts'
import { layout } from '../../scripts/layout.ts'
import { expectSections, markdownTable } from '../support/generated-section.ts'

/** By a constant's name, or by the field that a check of text names. The values are read from the source. */
const inContracts: Record<string, string> = {
  MAX_BATCH: 'Signed messages that a contract takes in one transaction',
  MAX_PAYLOAD_BYTES: "Bytes in a signed message's payload",
  MAX_BALLOT_BYTES: "Bytes in a ballot's payload",
  MAX_NONCE: "A signed message's nonce",
  MAX_DID_BYTES: "Bytes in a member's DID",
  MAX_PAGE_ENTRIES: "Entries in a page of a contract's log",
  MAX_PAGE_BYTES: 'Bytes after which a contract ends such a page',
  MAX_PAGE: "Items in a page of a contract's other lists",
  MAX_FOUNDERS: 'Founders of a community',
  MAX_OFFICERS: 'Admittors, or enforcers, of a community',
  MAX_PENDING_PER_OFFICER: "One officer's changes that wait for the delay",
  MAX_POWER: 'Voting power in one grant or action',
  MAX_PERIOD: 'Seconds of the delay',
  MAX_RULES: 'Rules of a community',
  MAX_SEED_HOSTS: 'Seed hosts of a community',
  MAX_CONTENT_KINDS: 'Kinds of content that a community allows',
  MAX_MARKED: 'Members marked as dormant by one message',
  MAX_INVITATIONS: 'Invitation links in a batch',
  MAX_INVITATION_LIFETIME: 'Seconds for which they can be used',
  MAX_OPEN_PER_MEMBER: "One member's open proposals",
  MAX_ACTIONS: 'Actions in a proposal',
  'text title': "Characters in a proposal's title",
  'text text': "Characters in a proposal's text",
  'text profile.name': "Characters in a community's name",
  'text profile.summary': "Characters in a community's summary",
  'text rules': 'Characters in a rule',
  'text reason': "Characters in a ban's reason",
  'text note': "Characters in a joiner's note",
  MAX_KEYS: "Keys in a member's document",
  MAX_CONTROLLERS: "Controllers of a member's document",
  MAX_ANCESTORS: 'Controllers of a document, counting theirs in turn',
  MAX_LINKS: "Services, or other names, in a member's document",
  MAX_URI_BYTES: 'Bytes in one of those',
  'text label': "Characters in a key's label",
  MAX_APPROVALS: 'IBC channels that a community has approved',
  MAX_FOLLOWERS: "IBC channels that a registry tells of a change to one member's keys",
  MAX_PACKET_MEMBERS: 'Members in an IBC packet that a contract sends or takes',
  MAX_CLOCK_LEAD: "Seconds by which such a packet's date may lie ahead",
  'text channel': "Characters in an IBC channel's id",
  'text ids': "Characters in a member's id in a request for keys",
}

const sourcesIn = (folder: string, name: RegExp) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => name.test(file))
    .map((file) => readFileSync(`${folder}/${file}`, 'utf8'))
    .join('\n')

/** Rust writes them as products, or as `(1 << n) - 1`. */
function evaluate(expression: string) {
  const [, bits] = /^\(1 << (\d+)\) - 1$/.exec(expression) ?? []
  const factors = expression.replaceAll('_', '').split('*').map(Number)
  return bits === undefined ? factors.reduce((product, factor) => product * factor) : 2 ** Number(bits) - 1
}

function contractLimits() {
  const rust = ['common', 'community', 'identity'].map((crate) => sourcesIn(`contracts/${crate}/src`, /\.rs$/)).join()
  const constants = [...rust.matchAll(/const (MAX_\w+): \w+ = (.+);/g)].map(([, name, value]) => [name, value])
  const texts = [...rust.matchAll(/text::(?:line|paragraphs)\("([\w.]+)", [^,]+, ([\d_]+)\)/g)]
  const found = [...constants, ...texts.map(([, field, value]) => [`text ${field}`, value])] as [string, string][]
  return new Map(found.map(([name, value]) => [name, evaluate(value)]))
}

it('has every limit of the hosts, clients and contracts in the manual', async () => {
  const values = contractLimits()
  expect([...values.keys()].sort()).toEqual(Object.keys(inContracts).sort())
  expect([...values.values()].filter((value) => !Number.isSafeInteger(value))).toEqual([])
  const rows = [
    ...Object.entries(limits).map(([name, { what, value }]) => [what, value, `\`${name}\``] as const),
    ...Object.entries(inContracts).map(
      ([name, what]) =>
        [what, values.get(name) as number, name.startsWith('text ') ? 'contract' : `\`${name}\``] as const,
    ),
  ].map(([what, value, name]) => [what, value.toLocaleString('en-US'), name])
  await expectSections('limits.md', { limits: markdownTable(['What', 'At most', 'Name'], rows) })
})

it('lists no limit that the product never reads', () => {
  const product = layout.map((folder) => sourcesIn(folder, /(?<!\.test)\.tsx?$/)).join()
  expect(Object.keys(limits).filter((name) => !new RegExp(`limits\\.${name}\\b`).test(product))).toEqual([])
})

it('lets a host send only what a contract takes', () => {
  const values = contractLimits()
  expect(limits.transactionMessages.value).toBeLessThanOrEqual(values.get('MAX_BATCH') as number)
  expect(limits.packetMembers.value).toBe(values.get('MAX_PACKET_MEMBERS'))
  expect(limits.messageBytes.value).toBe(values.get('MAX_PAYLOAD_BYTES'))
})
