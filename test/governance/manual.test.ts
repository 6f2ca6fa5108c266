import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { parse } from 'yaml'
import { flattenParameters } from '../../protocol/community/describe-actions.ts'
import { actionSchema, parameterChangesSchema } from '../../protocol/community/input.ts'
import { presets } from '../../protocol/community/presets.ts'
import { SandboxCommunity } from '../support/chain/sandbox-community.ts'

const manual = readFileSync('docs/governance.md', 'utf8')

function rowsUnder(heading: string): string[][] {
  const section = manual.split(`### ${heading}\n`)[1].split('\n#')[0]
  return [...section.matchAll(/^\| `(\w+)` +\|(.*)\|$/gm)].map(([, name, rest]) => [name, ...rest.split('|')])
}

it.each(['co-op', 'forum'])('the manual gives the parameters of the preset %s', (preset) => {
  const listed = rowsUnder('Parameters').map(([name, , coop, forum]) => [name, preset === 'forum' ? forum : coop])
  expect(parameterChangesSchema.parse(Object.fromEntries(listed.filter(([, value]) => value.trim())))).toEqual(
    flattenParameters(presets[preset].parameters),
  )
})

it('the manual lists every action of the contract, and its example passes', async () => {
  const { definitions } = JSON.parse(readFileSync('contracts-abi/community.schema.json', 'utf8'))
  const actions = definitions.ProposalAction.oneOf.flatMap(({ required }) => required)
  expect(
    rowsUnder('Actions')
      .map(([name]) => name)
      .sort(),
  ).toEqual(actions.sort())

  const community = await SandboxCommunity.found({ parameters: { delay: 14 * 86_400 } })
  await community.pass(
    actionSchema(community.view())
      .array()
      .parse(parse(/```yaml\n(.*?)```/s.exec(manual)[1])),
  )
  expect(community.view().settings.parameters.quorum).toBe(40)
})
