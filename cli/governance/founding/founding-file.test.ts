import { expect, it } from 'vitest'
import { suggestHandle } from '../../../protocol/community/founding.ts'
import { presets } from '../../../protocol/community/presets.ts'
import { formatForaDid } from '../../../protocol/did.ts'
import { ana, ben } from '../../../test/support/chain/sandbox-community.ts'
import { scratchFiles } from '../../../test/support/scratch-files.ts'
import { dryRunFounding } from './dry-run.ts'
import { readFoundingFile, readMembersFile } from './founding-file.ts'

const write = scratchFiles()
const head = 'name: Plot 007\nhandle: 007\n'
const founding = (text) => readFoundingFile(write('founding.yaml', text), [], expect.unreachable)
const members = (text, warn = expect.unreachable) => readMembersFile(write('members.csv', text), warn)
const withAna = `${head}members: [{handle: ana, did: "${ana.did}"}]\n`

it.each(Object.keys(presets))('founds with the preset %s, whose delay holds two whole votes', (preset) => {
  const found = founding(`${withAna}preset: ${preset}\n`)
  expect(found.parameters.delay).toBeGreaterThan(2 * found.parameters.votingPeriod)
  expect(() => dryRunFounding(found, undefined)).not.toThrow()
})

it('reads a founding as people write it', () => {
  write('beside.csv', `Username;DID;Votes;Role\n@Ben;${ben.did};2,0;Admittor, Enforcer\n`)
  const parameters = 'parameters: {votingPeriod: 72 hours, quorum: 30%, changeVote: Yes, enforcersDecide: 2}\n'
  expect(founding(`${withAna}${parameters}hosts: [Fora.Example/]\nmembersFile: beside.csv\n`)).toMatchObject({
    profile: { name: 'Plot 007', handle: '007' },
    parameters: {
      votingPeriod: 259_200,
      quorum: 30,
      changeVote: true,
      enforcersDecide: { at_least: 2 },
      enrolment: 'vote',
    },
    seedHosts: ['https://fora.example'],
    founders: [
      { handle: 'ana', power: 1, admittor: undefined, enforcer: false },
      { handle: 'ben', power: 2, admittor: 10, enforcer: true },
    ],
  })
})

it.each([
  ['parameters:\n  votingPeriod: 3', 'line 4: parameters.votingPeriod: "3" is not a length of time'],
  [
    'parameters:\n  quorum: 0.5',
    'line 4: parameters.quorum: expected a whole percentage, or a fraction such as 2/3, got "0.5"',
  ],
  ['parameters:\n  qorum: 5', 'line 4: parameters: "qorum" is unknown; expected votingPeriod, delay, quorum'],
  ['rules:\n  - No spam: ever', 'line 4: rules[1]: expected text; in YAML, put it in quotes'],
  ['members:\n  - handle: ana', 'line 4: members[1].did: this is missing'],
  ['hosts: [https://a.example/path]', 'line 3: hosts[1]: expected an address such as'],
])('refuses a founding with %j', (text, cause) => {
  expect(() => founding(head + text)).toThrow(`founding.yaml, ${cause}`)
})

it.each([
  [`ANA,${ben.did}`, 'ana is already on line 2'],
  [`ann,${ana.did}`, `${ana.did} is already on line 2`],
  [`ben,${ben.did.slice(0, -3)}`, 'did: "zQ3s'],
  ['ben,ben@example.org', "did: expected a person's did:fora, did:key or did:web"],
  [`b n,${ben.did}`, 'handle: expected 2 to 30 letters'],
  [`ben,${ben.did},1.000`, 'power: expected a whole number, got "1.000"'],
  [`ben,${ben.did},1,5`, 'budget: only an admittor has one'],
])('refuses the member %j', (row, cause) => {
  expect(() => members(`handle,did,power,budget\nana,${ana.did}\n${row}\n`)).toThrow(`members.csv, line 3: ${cause}`)
})

it('warns of columns that it leaves out, so that a misspelt one is not lost in silence', () => {
  const warnings = []
  members(`handle,did,powr\nana,${ana.did},3\n`, (text) => warnings.push(text))
  expect(warnings).toEqual([expect.stringContaining('these columns are left out: powr')])
})

it('gives the contract’s own reason before anything is sent, for a registry on any chain', () => {
  const registry = { chain: 'juno-1', contract: 'juno14hj2tavq8fpesdwxxcu44rty3hh90vhujrvcmstl4zr3txmfvw9skjuwg8' }
  const found = founding(`${head}members: [{handle: ana, did: "${formatForaDid({ ...registry, id: 'abc' })}"}]\n`)
  expect(() => dryRunFounding(found, registry)).not.toThrow()
  expect(() => dryRunFounding(found, undefined)).toThrow(
    'founders.votingKey: needed, as this chain cannot read did:fora:juno-1:juno1',
  )
  expect(() => dryRunFounding(founding(`${withAna}parameters: {delay: 1d}`), undefined)).toThrow(
    'The community cannot be founded like this. delay: must be longer than the voting period.',
  )
})

it('suggests a handle where a name has plain letters', () => {
  expect(['Café Müller!', '園芸'].map(suggestHandle)).toEqual(['cafe_muller', ''])
})
