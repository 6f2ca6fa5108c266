import type { Database } from '../database/open.ts'

/** Notes the first public address under which a database is served. */
export function noteOrigin(db: Database, origin: string | undefined): void {
  if (origin !== undefined && firstOrigin(db) === undefined) db.prepare('INSERT INTO origin VALUES (?)').run(origin)
}

/** The address is in every id that other servers hold, and they do not follow a change. */
export function originWarning(db: Database, origin: string | undefined): string | undefined {
  const first = firstOrigin(db)
  if (first === undefined || first === origin) return undefined
  return `This database was served at ${first}, where its followers still look. Set that origin, or use a new directory.`
}

function firstOrigin(db: Database): string | undefined {
  return db.prepare<[], string>('SELECT url FROM origin').pluck().get()
}
