import { readFileSync, statSync } from 'node:fs'
import { ForaError } from '../../protocol/errors.ts'
import { type Limit, limits } from '../../protocol/limits.ts'
import { detectEncoding } from '../../protocol/text-encoding.ts'

export function badFile(file: string, line: number | undefined, cause: string): ForaError {
  return new ForaError('invalid', 'bad_file', `${file}${line === undefined ? '' : `, line ${line}`}: ${cause}`)
}

/** Reads a file that a person wrote, as UTF-8 or UTF-16, with its line ends made `\n`. */
export function readTextFile(file: string, limit: Limit = limits.inputFileBytes): string {
  checkFile(file, limit)
  return decodeText(readFileSync(file), file)
}

/** For a file that may be too long for one string. */
export function* readLines(file: string, limit: Limit): Generator<string> {
  checkFile(file, limit)
  const bytes = readFileSync(file)
  const encoding = detectEncoding(bytes)
  const decoder = new TextDecoder(encoding, { fatal: true })
  const decode = (start: number, end: number): string => {
    try {
      return decoder.decode(bytes.subarray(start, end), { stream: end < bytes.length })
    } catch {
      throw badFile(file, undefined, notValid(encoding))
    }
  }
  const step = limits.inputFileBytes.value
  let rest = ''
  for (let start = 0; start < bytes.length; start += step) {
    if (rest.length > step) throw badFile(file, undefined, `it has a line of over ${step} characters.`)
    const lines = (rest + decode(start, start + step)).split(/\r\n?|\n/)
    rest = lines.pop() ?? ''
    yield* lines
  }
  yield rest
}

export function checkFile(file: string, limit: Limit): void {
  const stats = statSync(file, { throwIfNoEntry: false })
  if (stats === undefined) throw badFile(file, undefined, 'there is no such file.')
  if (stats.isDirectory()) throw badFile(file, undefined, 'this is a folder; name a file.')
  if (stats.size > limit.value) throw badFile(file, undefined, `it is over the limit of ${limit.value} bytes.`)
}

export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = detectEncoding(bytes)
  const decode = (fatal: boolean): string => new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, '\n')
  try {
    return decode(true)
  } catch {
    // Legacy code pages cannot be told apart, and a guess would put the wrong letters on chain for good.
    const line = decode(false).split('\ufffd', 1).join().split('\n').length
    throw badFile(file, line, notValid(encoding))
  }
}

function notValid(encoding: string): string {
  return `this is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`
}
