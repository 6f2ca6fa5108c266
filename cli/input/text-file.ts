import { readFileSync, statSync } from 'node:fs'
import { ForaError } from '../../protocol/errors.ts'
import { type Limit, limits } from '../../protocol/limits.ts'

export function badFile(file: string, line: number | undefined, cause: string): ForaError {
  return new ForaError('invalid', 'bad_file', `${file}${line === undefined ? '' : `, line ${line}`}: ${cause}`)
}

/** Reads a file that a person wrote, as UTF-8 or UTF-16, with its line ends made `\n`. */
export function readTextFile(file: string, limit: Limit = limits.inputFileBytes): string {
  const stats = statSync(file, { throwIfNoEntry: false })
  if (stats === undefined) throw badFile(file, undefined, 'there is no such file.')
  if (stats.isDirectory()) throw badFile(file, undefined, 'this is a folder; name a file.')
  if (stats.size > limit.value) throw badFile(file, undefined, `it is over the limit of ${limit.value} bytes.`)
  return decodeText(readFileSync(file), file)
}

export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = detectEncoding(bytes)
  const decode = (fatal: boolean): string => new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, '\n')
  try {
    return decode(true)
  } catch {
    // Legacy code pages cannot be told apart, and a guess would put the wrong letters on chain for good.
    const line = decode(false).split('\ufffd', 1).join().split('\n').length
    throw badFile(file, line, `this is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`)
  }
}

/** By the byte-order mark, or else by the zero byte beside an ASCII first character. */
export function detectEncoding([first, second]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be'
  return 'utf-8'
}
