import { execFileSync } from 'node:child_process'

/**
 * Which of some words lie in any file under a directory, in any case. Another process reads them: closing a
 * database's file in this one would drop SQLite's locks on it.
 */
export function leftovers(dir: string, words: readonly string[]): string[] {
  const script = `
    const { readdirSync, readFileSync } = require('node:fs')
    const [dir, ...words] = process.argv.slice(1)
    const texts = readdirSync(dir, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => readFileSync(entry.parentPath + '/' + entry.name, 'latin1').toLowerCase())
    console.log(JSON.stringify(words.filter((word) => texts.some((text) => text.includes(word.toLowerCase())))))`
  return JSON.parse(execFileSync(process.execPath, ['-e', script, dir, ...words], { encoding: 'utf8' }))
}
