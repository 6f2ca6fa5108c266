import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { limits } from '../../protocol/limits.ts'
import { day, instantOf } from '../../protocol/time.ts'
import type { HostContext } from '../context.ts'
import { Sql } from '../database/statements.ts'

/** The parts of a day's gas that people whom nobody chose can draw on, and whom each is for. */
const shares = {
  newcomers: 'newcomers',
  'new communities': 'new communities',
  reserve: 'leaving and recovery',
} as const

export type Share = keyof typeof shares

/** Anyone can make any number of DIDs, so each share is small, and together they leave a quarter to voters alone. */
const shareOfDay = 0.25

/** Books gas to a signer, and to a share if one is named. Returns a way to refund it, or refuses and books nothing. */
export type Budget = (signer: Did, gas: number, share?: Share) => () => void

type Charge = readonly [payee: string, amount: number, allowance: number, whom: string]

export function createBudget({ db, config, now }: Pick<HostContext, 'db' | 'config' | 'now'>): Budget {
  const sql = new Sql(db)
  const book = (today: number, [payee, amount, allowance, whom]: Charge): void => {
    const paid = sql.value<number>(
      'INSERT INTO gas_paid VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET gas = gas + excluded.gas RETURNING gas',
      today,
      payee,
      amount,
    )
    if ((paid ?? 0) <= allowance) return
    const advice = 'Use another host, pay yourself with --rpc, or wait until midnight UTC.'
    throw new ForaError(
      'rateLimited',
      'gas_budget',
      `This host has paid all that it pays in a day for ${whom}. ${advice}`,
    )
  }
  return (signer, gas, share) =>
    sql.transaction(() => {
      const today = Math.floor(instantOf(now()) / day)
      sql.run('DELETE FROM gas_paid WHERE day < ?', today)
      // The reserve counts messages, apart from the signer's own allowance, which a thief may have spent.
      const charges: Charge[] = [
        share === 'reserve'
          ? [`reserve ${signer}`, 1, limits.reserveMessages.value, 'you']
          : [signer, gas, config.gasPerMember, 'you'],
        ...(share === undefined ? [] : [[share, gas, config.gasPerDay * shareOfDay, shares[share]] as const]),
        ['everyone', gas, config.gasPerDay, 'everyone'],
      ]
      for (const charge of charges) book(today, charge)
      return () => {
        for (const [payee, amount] of charges)
          sql.run('UPDATE gas_paid SET gas = gas - ? WHERE day = ? AND payee = ?', amount, today, payee)
      }
    })
}
