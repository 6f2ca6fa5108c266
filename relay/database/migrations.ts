import { readdirSync, readFileSync } from 'node:fs'

const folder = new URL('migrations/', import.meta.url)

/**
 * The SQL of each `migrations/NNN-name.sql`. Migration N brings a database to version N. One that has been released is
 * never edited: add the next.
 */
export const migrations: readonly string[] = readdirSync(folder)
  .filter((name) => name.endsWith('.sql'))
  .sort()
  .map((name, index) => {
    if (Number.parseInt(name, 10) !== index + 1) throw new Error(`Migration ${name} should have number ${index + 1}.`)
    return readFileSync(new URL(name, folder), 'utf8')
  })
