// Brings the ways of spelling one word together, for indexing and searching alike.

/** Scripts in which spaces do not set off words. Each character is indexed alone, and a word is sought as a phrase. */
const unspaced: RegExp =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}]/gu

/** Accents and vowel points, which writers often leave out. In other scripts a mark is part of the letter. */
const optionalMarks: RegExp =
  /(?<=[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{N}\u0640])\p{M}+/gu

/** Joiners, soft hyphens, variation selectors, Arabic's stretching and Devanagari's nukta. */
const invisible: RegExp = /\p{Default_Ignorable_Code_Point}|\u0640|\u093c/gu

/** Each word is a letter, then what it is folded to. */
const letters: ReadonlyMap<string, string> = new Map(
  [
    'ßss æae œoe øo đd ðd þth łl ıi ħh ŧt ŋn əe',
    'ςσ ґг ·',
    'ٱا ةه ىي یي ےي کك ہه ھه ۀه',
    'ךכ םמ ןנ ףפ ץצ',
    '\u0901\u0902',
  ].flatMap((line) => line.split(' ').map((pair): [string, string] => [pair.charAt(0), pair.slice(1)])),
)
const foldedLetters: RegExp = new RegExp(`[${[...letters.keys()].join('')}]`, 'gu')

/** The zeros of the scripts that have digits of their own. */
const zeros: readonly number[] = [0x660, 0x6f0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66, 0xe50]

/** As they are spelt where the keyboard lacks them. */
const digraphs: Readonly<Record<string, string>> = { ä: 'ae', ö: 'oe', ü: 'ue', å: 'aa', ø: 'oe', đ: 'dj' }

/** The article, with what can stand before it. */
const arabicArticle: RegExp = /^(?:[وف]?[بك]?ال|[وف]?لل)(?=.{2})/u
const hebrewPrefix: RegExp = /^(?:ו?[הבל]|ו)(?=.{3})/u

/** The words of a text, each in the one form that stands for its cases, accents and letter variants. */
export function foldWords(text: string): string[] {
  const folded = text
    .normalize('NFKD')
    .toLowerCase()
    .replace(optionalMarks, '')
    .replace(invisible, '')
    .normalize('NFC')
    .replace(foldedLetters, (letter) => letters.get(letter) as string)
    .replace(/[ァ-ヶ]/gu, (katakana) => String.fromCharCode(katakana.charCodeAt(0) - 0x60))
    .replace(/(?![0-9])\p{Nd}/gu, asciiDigit)
    .replace(unspaced, ' $& ')
  return folded.match(/[\p{L}\p{N}\p{M}]+/gu) ?? []
}

/** The same words as some would write them: `mueller` for `Müller`, an Arabic or Hebrew one without its article. */
export function respellWords(text: string): string[] {
  const spelt = text.normalize('NFC').toLowerCase()
  return foldWords(spelt.replace(/[äöüåøđ]/g, (letter) => digraphs[letter] as string)).map((word) =>
    word.replace(arabicArticle, '').replace(hebrewPrefix, ''),
  )
}

function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) as number
  const zero = zeros.find((each) => code >= each && code < each + 10)
  return zero === undefined ? digit : `${code - zero}`
}
