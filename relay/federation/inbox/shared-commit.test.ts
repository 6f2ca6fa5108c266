import Sqlite from 'better-sqlite3'
import { expect, it } from 'vitest'
import { ForaError } from '../../../protocol/errors.ts'
import { Sql } from '../../database/statements.ts'
import { createSharedCommit } from './shared-commit.ts'

it.each([
  ['a refusal undoes its own write only', new ForaError('refused', 'no', 'No.'), [1, 3]],
  ['any other error fails them all', new Error('The disk is full.'), []],
])('among writes that arrive together, %s', async (_, error, kept) => {
  const sql = new Sql(new Sqlite(':memory:').exec('CREATE TABLE done (n)'))
  const commit = createSharedCommit(sql)
  const write = (n) => () => {
    sql.inTransaction(() => sql.run('INSERT INTO done VALUES (?)', n))
    if (n === 2) throw error
  }
  const outcomes = await Promise.allSettled([1, 2, 3].map((n) => commit(write(n))))
  expect(outcomes.map(({ reason }) => reason)).toEqual([1, 2, 3].map((n) => (kept.includes(n) ? undefined : error)))
  expect(sql.values('SELECT n FROM done')).toEqual(kept)
})
