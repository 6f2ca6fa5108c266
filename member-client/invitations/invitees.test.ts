import { zipSync } from 'fflate'
import { expect, it } from 'vitest'
import { readListFile, readPastedList } from './invitees.ts'

const people = [
  { name: 'Ada Okafor', email: 'ada@members.example' },
  { name: 'Zoë Müller', email: 'zoe@members.example' },
]
const csv = 'Name,Email\nAda Okafor,ada@members.example\nZoë Müller,zoe@members.example\n'

it.each([
  ['a header', csv],
  ['no header', csv.replace('Name,Email\n', '')],
  ['copied cells', csv.replaceAll(',', '\t')],
  ['a title, semicolons and empty rows', `Plot holders 2026;\r\n;\r\n${csv.replaceAll(',', ';')};\r\n`],
  ['a To line', 'Ada Okafor <ada@members.example>; "Zoë Müller" <zoe@members.example>'],
  ['a list from a chat', '1. Ada Okafor - ada@members.example\n2. Zoë Müller (zoe@members.example)'],
  [
    'split names among other columns',
    'Plot,E-mail address,Last name,First name\n4,ada@members.example,Okafor,Ada\n9,mailto:zoe@members.example,Müller,Zoë',
  ],
])('reads %s', (_, text) => expect(readPastedList(text)).toEqual({ invitees: people, problems: [] }))

it('names each row that it leaves out, and keeps the rest', () => {
  expect(readPastedList(`${csv}Ben,ben@\nAgain,ADA@members.example\n"Cy,cy@members.example\nDee,`)).toEqual({
    invitees: [...people, { name: '"Cy', email: 'cy@members.example' }, { name: 'Dee' }],
    problems: [
      'Row 4 (Ben) is left out: "ben@" is no email address.',
      'Row 5 (Again) is left out: its address is in row 2 too.',
    ],
  })
  expect(readPastedList(`${csv}Total,2\n\`\`\``).invitees).toEqual(people)
  expect(readPastedList('Ada\n0123 456').problems).toEqual(['Row 2 is left out: it has no name or address.'])
})

it('reads the encodings that spreadsheets save, and warns of a guess', async () => {
  for (const encoding of ['utf8', 'utf16le'] as const)
    expect(await readListFile(Buffer.from(`\ufeff${csv}`, encoding))).toEqual({ invitees: people, problems: [] })
  expect(await readListFile(Buffer.from(csv, 'latin1'))).toEqual({
    invitees: people,
    problems: ['The file is not in UTF-8, so check the names that have accents.'],
  })
})

it('reads a workbook, and says how to save any other kind', async () => {
  const rows = csv
    .trim()
    .split('\n')
    .map((line, y) => {
      const cells = line
        .split(',')
        .map((text, x) => `<c r="${'AB'[x]}${y + 1}" t="inlineStr"><is><t>${text}</t></is></c>`)
      return `<row r="${y + 1}">${cells.join('')}</row>`
    })
  const [main, links] = ['spreadsheetml/2006/main', 'officeDocument/2006/relationships'].map(
    (path) => `http://schemas.openxmlformats.org/${path}`,
  )
  const workbook = zipSync({
    'xl/workbook.xml': Buffer.from(
      `<workbook xmlns="${main}" xmlns:r="${links}"><sheets><sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>`,
    ),
    'xl/_rels/workbook.xml.rels': Buffer.from(
      `<Relationships><Relationship Id="a" Type="${links}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
    ),
    'xl/worksheets/sheet1.xml': Buffer.from(
      `<worksheet xmlns="${main}"><sheetData>${rows.join('')}</sheetData></worksheet>`,
    ),
  })
  expect(await readListFile(workbook)).toEqual({ invitees: people, problems: [] })
  await expect(readListFile(zipSync({ 'content.xml': Buffer.from('<a/>') }))).rejects.toThrow('Save it as an Excel')
})
