import { stringify } from 'csv-stringify/sync'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { scratchFiles } from '../../test/support/scratch-files.ts'
import { readTableFile } from './table-file.ts'

const write = scratchFiles()
const columns = { handle: ['handle', 'username'], note: ['note'] }
const read = (text) => readTableFile(write('table.csv', text), columns, ['handle', 'note'])

it('reads the same cells whatever the delimiter, quoting, header case, column order, title and empty rows', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'aé ,;|"\'\n=#'), minLength: 1 }).map((text) => `x${text}`.trim())
  const form = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    record_delimiter: fc.constantFrom('\n', '\r\n'),
    quoted: fc.boolean(),
    bom: fc.boolean(),
  })
  const layout = fc.record({
    header: fc.constantFrom(['handle', 'note'], ['HANDLE', 'Note'], [' User name ', 'note:']),
    above: fc.constantFrom([], [['Our "members", 2026']], [['sep=;'], ['']]),
    gaps: fc.boolean(),
    swapped: fc.boolean(),
  })
  const property = fc.property(
    fc.array(fc.tuple(cell, cell)),
    form,
    layout,
    (rows, form, { header, above, gaps, swapped }) => {
      const body = [header, ...rows].flatMap((row) => [swapped ? row.toReversed() : row, ...(gaps ? [['', '']] : [])])
      const { rows: found } = read(stringify([...above, ...body], { ...form, quoted_match: /\n/ }))
      expect(found.map(({ cells }) => [cells.handle, cells.note])).toEqual(rows)
    },
  )
  fc.assert(property, { seed: 1 })
})

it('meets any text below a header with rows or with an error that names a line', () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(...'a ,;"\n\r') }), (body) => {
    try {
      expect(read(`handle,note\n${body}`).ignored).toEqual([])
    } catch (error) {
      expect(error.message).toMatch(/table\.csv, line \d+: /)
    }
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

it('keeps the file’s line numbers, and reports the columns that it leaves out', () => {
  expect(read('Members\n\nhandle,age,note\n\nana,40,hi\n')).toEqual({
    rows: [{ line: 5, cells: { handle: 'ana', note: 'hi' } }],
    ignored: ['age'],
  })
})

it.each([
  ['ana,hi\n', ': no row names the columns handle and note'],
  ['handle,note,username\n', ', line 1: two columns both mean "handle"'],
  ['handle,note\nana,hi\nben,hi,there\n', ', line 3: this row has 3 cells, but the header has 2'],
  ['handle,note\nana,"hi" there\n', ', line 2: a quotation mark is out of place'],
])('refuses %j', (text, cause) => {
  expect(() => read(text)).toThrow(`table.csv${cause}`)
})
