import { CsvError, type Info, parse } from 'csv-parse/sync'
import { badFile, readTextFile } from './text-file.ts'

export interface Row<Column extends string> {
  readonly line: number
  /** Trimmed, and empty where the file has no such column. */
  readonly cells: Readonly<Record<Column, string>>
}

/** Each column with the headers that mean it, in lower case and with letters only. */
export type Columns<Column extends string> = Readonly<Record<Column, readonly string[]>>

export interface Table<Column extends string> {
  readonly rows: readonly Row<Column>[]
  /** Headers that mean no known column. */
  readonly ignored: readonly string[]
}

const delimiters: readonly string[] = [',', ';', '\t', '|']

const headerName = (cell: string): string => cell.toLowerCase().replace(/[^a-z]/g, '')

/** Reads a spreadsheet's CSV. The header is the first row that names the required columns, and it decides the delimiter. */
export function readTableFile<Column extends string>(
  file: string,
  columns: Columns<Column>,
  required: readonly NoInfer<Column>[],
): Table<Column> {
  const lines = readTextFile(file).split('\n')
  for (const [index, line] of lines.entries()) {
    for (const delimiter of delimiters) {
      const names = line.split(delimiter).map(headerName)
      if (required.every((column) => columns[column].some((name) => names.includes(name)))) {
        // Blank lines stand in for the title, so that line numbers stay those of the file.
        const records = parseRecords(file, '\n'.repeat(index) + lines.slice(index).join('\n'), delimiter)
        return toTable(file, records, columns)
      }
    }
  }
  throw badFile(file, undefined, `no row names the columns ${required.join(' and ')}. Add a header row.`)
}

interface ParsedRecord {
  readonly record: string[]
  readonly info: Info
}

function parseRecords(file: string, text: string, delimiter: string): ParsedRecord[] {
  try {
    const options = {
      delimiter,
      info: true,
      trim: true,
      relax_column_count: true,
      skip_records_with_empty_values: true,
    }
    return parse(text, options) as unknown as ParsedRecord[]
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    throw badFile(file, Number(error.lines), 'a quotation mark is out of place or never closed.')
  }
}

function toTable<Column extends string>(
  file: string,
  records: ParsedRecord[],
  columns: Columns<Column>,
): Table<Column> {
  const [{ record: header, info }, ...body] = records as [ParsedRecord, ...ParsedRecord[]]
  const places = (Object.keys(columns) as Column[]).map((column) => {
    const found = header.flatMap((cell, place) => (columns[column].includes(headerName(cell)) ? [place] : []))
    if (found.length > 1) throw badFile(file, info.lines, `two columns both mean "${column}". Remove one.`)
    return [column, found[0] ?? -1] as const
  })
  const rows = body.map(({ record, info: { lines: line } }) => {
    if (record.slice(header.length).some((cell) => cell !== '')) {
      throw badFile(file, line, `this row has ${record.length} cells, but the header has ${header.length}.`)
    }
    const cells = Object.fromEntries(places.map(([column, place]) => [column, record[place]?.trim() ?? '']))
    return { line, cells: cells as Record<Column, string> }
  })
  return { rows, ignored: header.filter((cell, place) => cell !== '' && !places.some(([, at]) => at === place)) }
}
