import { bech32 } from '@scure/base'
import type { Coin } from '../../chain-client/transactions/fees.ts'
import { addressPrefix } from '../wasmd/genesis.ts'
import { ChainError } from './errors.ts'
import type { Store, Table } from './store.ts'

export interface StoredAccount {
  readonly number: number
  readonly sequence: number
}

export function addressFrom(bytes: Uint8Array): string {
  if (bytes.length !== 20 && bytes.length !== 32) throw new ChainError('invalid', 'unexpected address length')
  return bech32.encodeFromBytes(addressPrefix, bytes)
}

export function addressBytes(address: string): Uint8Array {
  const decoded = bech32.decodeUnsafe(address)
  const bytes = decoded && bech32.fromWordsUnsafe(decoded.words)
  if (!decoded || !bytes) throw new ChainError('invalid', 'decoding bech32 failed')
  if (decoded.prefix !== addressPrefix) {
    throw new ChainError('invalid', `invalid Bech32 prefix; expected ${addressPrefix}, got ${decoded.prefix}`)
  }
  return bytes
}

export function normalAddress(address: string): string {
  return addressFrom(addressBytes(address))
}

/** Accounts and their balances. An account begins when it is first paid. */
export class Bank {
  readonly accounts: Table<StoredAccount>
  readonly #balances: Table<string>
  readonly #counts: Table<number>

  constructor(store: Store) {
    this.accounts = store.table('accounts')
    this.#balances = store.table('balances')
    this.#counts = store.table('counts')
  }

  balance(address: string, denom: string): bigint {
    return BigInt(this.#balances.get(`${address} ${denom}`) ?? 0)
  }

  mint(address: string, coins: readonly Coin[]): void {
    for (const { denom, amount } of coins) {
      this.#balances.put(`${address} ${denom}`, `${this.balance(address, denom) + BigInt(amount)}`)
      if (this.accounts.get(address) !== undefined) continue
      const number = this.#counts.get('accounts') ?? 0
      this.accounts.put(address, { number, sequence: 0 })
      this.#counts.put('accounts', number + 1)
    }
  }

  burn(address: string, coins: readonly Coin[]): void {
    for (const { denom, amount } of coins) {
      if (!/^[1-9]\d*$/.test(amount)) throw new ChainError('invalid', `${amount}${denom}: invalid coins`)
      const balance = this.balance(address, denom)
      if (balance < BigInt(amount)) {
        const shortfall = `spendable balance ${balance}${denom} is smaller than ${amount}${denom}`
        throw new ChainError('insufficientFunds', `${shortfall}: insufficient funds`)
      }
      this.#balances.put(`${address} ${denom}`, `${balance - BigInt(amount)}`)
    }
  }

  send(from: string, to: string, coins: readonly Coin[]): void {
    this.burn(from, coins)
    this.mint(normalAddress(to), coins)
  }
}
