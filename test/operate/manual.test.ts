import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { settings } from '../../cli/operate/settings.ts'
import { readSettingsFile } from '../../cli/operate/settings-file.ts'
import { expectSections, markdownTable } from '../support/generated-section.ts'
import { scratchFiles } from '../support/scratch-files.ts'

const write = scratchFiles()

it("lists each of a host's settings as the schema has it", async () => {
  const rows = settings.map(({ key, byDefault, isList, description }) => [
    `\`${key}\``,
    byDefault === undefined || isList ? '' : `\`${byDefault}\``,
    description.charAt(0).toUpperCase() + description.slice(1),
  ])
  await expectSections('hosting.md', { settings: markdownTable(['Key', 'Default', 'Meaning'], rows) })
})

it('shows a file of settings that a host takes', () => {
  const [, example = ''] = /```yaml\n(.*?)```/s.exec(readFileSync('docs/hosting.md', 'utf8')) ?? []
  expect(readSettingsFile(write('host.yaml', example))).toMatchObject({ origin: 'https://fora.example' })
})
