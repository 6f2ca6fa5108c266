import fc from 'fast-check'
import { expect, it } from 'vitest'
import { stringify } from 'yaml'
import { z } from 'zod'
import { scratchFiles } from '../../test/support/scratch-files.ts'
import { readDataFile } from './data-file.ts'

const write = scratchFiles()
const schema = z.strictObject({ name: z.string(), items: z.array(z.strictObject({ size: z.number() })) })

it('reads back any value, from YAML and from JSON with spaces or tabs', () => {
  const value = fc
    .dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }))
    .map((value) => JSON.parse(JSON.stringify(value)))
  const form = fc.constantFrom(stringify, JSON.stringify, (value) => JSON.stringify(value, null, '\t'))
  const property = fc.property(value, form, (value, format) => {
    expect(readDataFile(write('data', format(value)), z.unknown())).toEqual(value)
  })
  fc.assert(property, { seed: 1 })
})

it('meets any text with an error that names the file', () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(...'a1 :-[]{},"\'&*!|#\n\t') }), (text) => {
    const file = write('data', text)
    expect(() => readDataFile(file, schema)).toThrow(
      expect.objectContaining({ code: 'bad_file', message: expect.stringContaining(file) }),
    )
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

it('can keep numbers as they were written', () => {
  const file = write('data', '[007, 1.10, 1e3, 0x10, true]')
  expect(readDataFile(file, z.unknown(), { numbersAsText: true })).toEqual(['007', '1.10', '1e3', '0x10', true])
})

it.each([
  ['# nothing\n', ': it is empty'],
  ['```yaml\nname: a\n```\n', ', line 1: this is a Markdown fence'],
  ['// mine\n{\n"name": "a"}', ', line 1: comments start with #'],
  ['name:\u00a0a\nitems: []\n', ', line 1: it has a no-break space'],
  ['name: a\nname: b\n', ', line 2: Map keys must be unique'],
  ['name: a\nitems:\n  - size: 1\n  - size: big\n', ', line 4: items[2].size: '],
  ['name: a\nitems:\n  - size: 1\n  - {}\n', ', line 4: items[2].size: '],
  ['name: a\nitems: []\ncolour: red\n', ', line 3: Unrecognized key: "colour"'],
])('refuses %j, naming the line and the field', (text, cause) => {
  expect(() => readDataFile(write('data', text), schema)).toThrow(`data${cause}`)
})
