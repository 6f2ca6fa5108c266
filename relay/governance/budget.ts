import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { day, instantOf } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { Sql } from '../database/statements.ts'

/** Anyone can make any number of DIDs, so those without a vote or an office share this part of the day's gas. */
const newcomersShare = 0.25

/** Books gas to a signer and returns a way to refund it, or refuses and books nothing. */
export type Budget = (signer: Did, gas: number, hasStanding: boolean) => () => void

export function createBudget({ db, config, now }: Pick<HostContext, 'db' | 'config' | 'now'>): Budget {
  const sql = new Sql(db)
  const book = (today: number, payee: string, gas: number, allowance: number, whom: string): void => {
    const paid = sql.value<number>(
      'INSERT INTO gas_paid VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET gas = gas + excluded.gas RETURNING gas',
      today,
      payee,
      gas,
    )
    if ((paid ?? 0) <= allowance) return
    const advice = 'Use another host, pay yourself with --rpc, or wait until midnight UTC.'
    throw new ForaError(
      'rateLimited',
      'gas_budget',
      `This host has paid all that it pays in a day for ${whom}. ${advice}`,
    )
  }
  return (signer, gas, hasStanding) =>
    sql.transaction(() => {
      const today = Math.floor(instantOf(now()) / day)
      sql.run('DELETE FROM gas_paid WHERE day < ?', today)
      book(today, signer, gas, config.gasPerMember, 'you')
      if (!hasStanding) book(today, 'newcomers', gas, config.gasPerDay * newcomersShare, 'newcomers')
      book(today, 'everyone', gas, config.gasPerDay, 'everyone')
      const payees = [signer, 'everyone', ...(hasStanding ? [] : ['newcomers'])]
      return () => {
        for (const payee of payees)
          sql.run('UPDATE gas_paid SET gas = gas - ? WHERE day = ? AND payee = ?', gas, today, payee)
      }
    })
}
