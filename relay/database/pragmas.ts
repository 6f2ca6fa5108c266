import type { Database } from './open.ts'

/** Changes a connection's settings for one piece of work that does not await. */
export function withPragmas<Result>(
  db: Database,
  values: Readonly<Record<string, unknown>>,
  work: () => Result,
): Result {
  const usual = Object.keys(values).map((name) => `${name} = ${db.pragma(name, { simple: true })}`)
  try {
    for (const [name, value] of Object.entries(values)) db.pragma(`${name} = ${value}`)
    return work()
  } finally {
    for (const setting of usual) db.pragma(setting)
  }
}
