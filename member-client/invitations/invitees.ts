// A list of people as an organiser has it: pasted from a mail or a chat, or saved from a spreadsheet.
import { parse } from 'csv-parse/browser/esm/sync'
import { ForaError, quoted } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { detectEncoding } from '../../protocol/text-encoding.ts'
import type { Invitee } from './held.ts'

export interface InviteeList {
  readonly invitees: Invitee[]
  /** Each names a row that was left out, or something to check. */
  readonly problems: string[]
}

interface Row {
  readonly line: number
  readonly cells: readonly string[]
}

const headings = {
  email: /^(e?mail(address(es)?|adresse)?|courriel|correo(electrónico)?)$/,
  first: /^((first|given|fore)name|first|vorname|prénom|nombre)$/,
  last: /^((last|family|sur)name|last|nachname|nom|apellidos?)$/,
  name: /^((full|display|member|contact)?names?|member|person|who)$/,
}

type Columns = Readonly<Record<keyof typeof headings, number>>

const address: RegExp = /^[^\s@<>()[\],;:"]+@[^\s@<>()[\],;:"./]+(\.[^\s@<>()[\],;:"./]+)+$/u
/** `Ada <ada@example.org>`, or an address alone, as one of several in a line. */
const mailbox: RegExp = /(?:"([^"]*)"\s*|([^,;<>@"]*))<([^<>]*)>|([^\s,;<>"]+@[^\s,;<>"]*)/gu

const tidy = (text: string): string =>
  text
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .normalize('NFC')

/** Not a rule or a code fence, nor the sum at the foot of a spreadsheet. */
const isName = (text = ''): boolean => /\p{L}/u.test(text) && !/^((grand |sub)?total|sum(me)?|gesamt):?$/i.test(text)

export function readPastedList(text: string): InviteeList {
  const lines = text.split(/\r\n?|\n/)
  const [delimiter = ','] = ['\t', ';', ',', '|']
    .map(
      (sign) =>
        [
          sign,
          lines.some((line) => columnsOf(line.split(sign)) && line.includes(sign))
            ? lines.length + 1
            : lines.filter((line) => line.includes(sign)).length,
        ] as const,
    )
    .toSorted((a, b) => b[1] - a[1])
    .map(([sign]) => sign)
  return readRows(rowsOf(lines, delimiter))
}

/** A workbook's first sheet that lists anybody, or text in any encoding that spreadsheets save. */
export async function readListFile(bytes: Uint8Array): Promise<InviteeList> {
  const refuse = (message: string): ForaError => new ForaError('invalid', 'bad_file', message)
  const saveAs = 'Save it as an Excel workbook (.xlsx) or as CSV, or copy its cells and paste them.'
  if (bytes.length > limits.inviteeFileBytes.value) throw refuse('That file is too large for a list of people.')
  const start = String.fromCharCode(...bytes.subarray(0, 4))
  if (start === 'PK\x03\x04') {
    const { default: readWorkbook } = await import('read-excel-file/universal')
    const sheets = await readWorkbook(bytes.slice().buffer).catch(() => {
      throw refuse(`That kind of spreadsheet cannot be read. ${saveAs}`)
    })
    const lists = sheets.map(({ data }) =>
      readRows(data.map((row, index) => ({ line: index + 1, cells: row.map((cell) => `${cell ?? ''}`) }))),
    )
    return lists.find(({ invitees }) => invitees.length > 0) ?? { invitees: [], problems: [] }
  }
  if (start === '\xd0\xcf\x11\xe0' || start === '%PDF') throw refuse(`That kind of file cannot be read. ${saveAs}`)
  try {
    return readPastedList(new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes))
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
    // Code pages cannot be told apart. These names go on no record, so the likeliest will do, with a word of warning.
    const { invitees, problems } = readPastedList(new TextDecoder('windows-1252').decode(bytes))
    return { invitees, problems: ['The file is not in UTF-8, so check the names that have accents.', ...problems] }
  }
}

/** A quoted cell may run over lines, but a quotation mark that is never closed costs only its own row. */
function rowsOf(lines: readonly string[], delimiter: string): Row[] {
  const options = { delimiter, relax_quotes: true, relax_column_count: true, trim: true }
  const cellsOf = (text: string): string[] | undefined => {
    try {
      const records: string[][] = parse(text, options)
      return records.length <= 1 ? (records[0] ?? []) : undefined
    } catch {
      return undefined
    }
  }
  const rows: Row[] = []
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] as string
    const isMailboxes =
      /<[^<>]*@[^<>]*>/.test(line) && !line.includes('\t') && !rows.some(({ cells }) => columnsOf(cells))
    const span = isMailboxes
      ? undefined
      : [1, 2, 3, 4, 5].find((length) => cellsOf(lines.slice(at, at + length).join('\n')))
    rows.push({
      line: at + 1,
      cells: span
        ? (cellsOf(lines.slice(at, at + span).join('\n')) ?? [])
        : isMailboxes
          ? [line]
          : line.split(delimiter),
    })
    at += (span ?? 1) - 1
  }
  return rows
}

function columnsOf(cells: readonly string[]): Columns | undefined {
  const words = cells.map((cell) =>
    cell.includes('@') ? '' : cell.normalize('NFC').toLowerCase().replace(/\P{L}/gu, ''),
  )
  const places = Object.entries(headings).map(
    ([name, pattern]) => [name, words.findIndex((word) => pattern.test(word))] as const,
  )
  const isHeader = places.some(([, place]) => place >= 0) && !cells.some((cell) => cell.includes('@'))
  return isHeader ? (Object.fromEntries(places) as Columns) : undefined
}

/** Whatever stands above a header is a title. */
function readRows(rows: readonly Row[]): InviteeList {
  const firstAddress = rows.findIndex(({ cells }) => cells.some((cell) => cell.includes('@')))
  const header = rows
    .slice(0, firstAddress < 0 ? undefined : firstAddress)
    .findLastIndex(({ cells }) => columnsOf(cells))
  const columns = header < 0 ? undefined : columnsOf(rows[header]?.cells ?? [])
  const list: InviteeList = { invitees: [], problems: [] }
  const seen = new Map<string, number>()
  for (const { line, cells } of rows.slice(header + 1)) {
    if (columns && columnsOf(cells)) continue
    for (const { name, email: written } of columns
      ? byColumns(cells.map(tidy), columns)
      : unlabelled(cells.map(tidy))) {
      const email = written?.replace(/^mailto:|^<|>$|\.$/gi, '')
      const [lead, earlier] = [
        `Row ${line}${name ? ` (${name.slice(0, 40)})` : ''}`,
        seen.get(email?.toLowerCase() ?? ''),
      ]
      if (email && !address.test(email))
        list.problems.push(`${lead} is left out: ${quoted(email)} is no email address.`)
      else if (earlier !== undefined) list.problems.push(`${lead} is left out: its address is in row ${earlier} too.`)
      else if (email || isName(name)) {
        list.invitees.push({ ...(name && { name: name.slice(0, 100) }), ...(email && { email }) })
        if (email) seen.set(email.toLowerCase(), line)
      } else if (/[\p{L}\p{N}]/u.test(cells.join('')))
        list.problems.push(`${lead} is left out: it has no name or address.`)
    }
  }
  return list
}

function byColumns(cells: readonly string[], { email, name, first, last }: Columns): Invitee[] {
  // Beside a first name, "Name" is the surname.
  const parts = first >= 0 ? [cells[first], cells[last >= 0 ? last : name]] : [cells[name >= 0 ? name : last]]
  const written = email >= 0 ? cells[email] : cells.find((cell) => cell.includes('@'))
  return [{ name: parts.filter(Boolean).join(' '), email: /<([^<>]*)>$/.exec(written ?? '')?.[1] ?? written }]
}

function unlabelled(cells: readonly string[]): Invitee[] {
  const text = cells.join(', ')
  const found = [...text.matchAll(mailbox)].map(([, inQuotes, bare, bracketed, alone]) => ({
    name: tidy(inQuotes ?? bare ?? ''),
    email: bracketed ?? alone,
  }))
  if (found.length > 1 || found[0]?.name) return found
  // Without its address, its bullet or number, and cells such as a phone number, a row is a name.
  const words = cells.map((cell) =>
    tidy(cell.replace(mailbox, '').replace(/^([-*•]|\d+[.)])\s+|\(\s*$|\s[-–:]\s*$/gu, '')),
  )
  return [
    { name: words.filter((cell) => /\p{L}/u.test(cell)).join(' '), email: found[0]?.email?.replace(/^\(|\)$/g, '') },
  ]
}
