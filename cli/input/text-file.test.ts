import { dirname } from 'node:path'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { ForaError } from '../../protocol/errors.ts'
import { scratchFiles } from '../../test/support/scratch-files.ts'
import { decodeText, readTextFile } from './text-file.ts'

const write = scratchFiles()
const encodings = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
}

it('reads the same lines in any Unicode encoding, with or without a mark, whatever ends them', () => {
  const lines = fc.array(fc.string({ unit: 'grapheme' }), { minLength: 1 })
  const form = fc.tuple(
    fc.constantFrom(...Object.values(encodings)),
    fc.constantFrom('', '\ufeff'),
    fc.constantFrom('\n', '\r\n', '\r'),
  )
  const property = fc.property(lines, form, (lines, [encode, mark, end]) => {
    expect(decodeText(encode(`${mark}a${lines.join(end)}`), 'file')).toBe(`a${lines.join('\n')}`)
  })
  fc.assert(property, { seed: 1 })
})

it('meets any bytes with text or with its own error', () => {
  const property = fc.property(fc.uint8Array(), (bytes) => {
    try {
      expect(decodeText(bytes, 'file')).not.toContain('\r')
    } catch (error) {
      expect(error).toBeInstanceOf(ForaError)
    }
  })
  fc.assert(property, { seed: 1 })
})

it('does not guess a legacy code page, and names the line', () => {
  const file = write('latin.csv', Buffer.from('name\r\nZo\xeb\r\n', 'latin1'))
  expect(() => readTextFile(file)).toThrow(`${file}, line 2: this is not valid UTF-8. Save the file as UTF-8.`)
})

it('says so if a file is missing, a folder or too large', () => {
  const file = write('big.txt', 'x'.repeat(11))
  expect(() => readTextFile(`${file}.gone`)).toThrow('there is no such file')
  expect(() => readTextFile(dirname(file))).toThrow('this is a folder')
  expect(() => readTextFile(file, { value: 10, what: 'Bytes' })).toThrow('over the limit of 10 bytes')
})
