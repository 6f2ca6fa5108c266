import type { Readable, Writable } from 'node:stream'

/** The process as a command sees it, so that tests can run commands without starting one. */
export interface Io {
  readonly stdin: Readable & { readonly isTTY?: boolean }
  readonly stdout: Writable
  readonly stderr: Writable
  readonly env: Readonly<Record<string, string | undefined>>
  readonly cwd: string
  /** Resolves at Ctrl-C or SIGTERM. A command that runs until stopped waits for it, then cleans up. */
  interrupted(): Promise<void>
}

const controls: RegExp = /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu

/** Shows control and direction characters as escapes, so that what members wrote cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(controls, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** For users' text inside a line of ours, where a line break could pass for our own output. */
export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim()
}

export function indent(text: string, by = '  '): string {
  return text.replace(/^(?=.)/gm, by)
}

/** Aligns rows in columns. */
export function table(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(oneLine))
  const widths: number[] = []
  for (const row of cells) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length)
  }
  const align = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')
  return cells.map((row) => align(row).trimEnd()).join('\n')
}
