import type { AccountData } from '@cosmjs/proto-signing'
import { base64 } from '@scure/base'
import { QueryAccountInfoRequest, QueryAccountInfoResponse } from 'cosmjs-types/cosmos/auth/v1beta1/query'
import { QueryBalanceRequest, QueryBalanceResponse } from 'cosmjs-types/cosmos/bank/v1beta1/query'
import { PubKey } from 'cosmjs-types/cosmos/crypto/secp256k1/keys'
import { TxBody, TxRaw } from 'cosmjs-types/cosmos/tx/v1beta1/tx'
import type { Any } from 'cosmjs-types/google/protobuf/any'
import { ForaError } from '../../protocol/errors.ts'
import { type ChainConfig, currentIdOf } from '../config/config.ts'
import type { Query } from '../nodes/node.ts'
import type { Coin } from './fees.ts'
import { unfunded } from './refusals.ts'

export interface AccountState {
  readonly accountNumber: bigint
  /** How many of the account's transactions have landed. */
  readonly sequence: bigint
}

export interface Unsigned {
  readonly messages: Any[]
  readonly gas: number
  readonly fee?: Coin
  /** The last block that may take it. */
  readonly timeoutHeight?: number
}

/** The keys of an account that pays for gas. */
export interface Account {
  readonly address: string
  /** For a simulation, which checks the sequence but no signature. */
  draft(messages: Any[], sequence: bigint): Uint8Array
  sign(transaction: Unsigned, state: AccountState): Promise<Uint8Array>
}

/** CosmJS's wallet is slow to load, and only those who send need it. */
const loadSigning = (): Promise<typeof import('@cosmjs/proto-signing')> => import('@cosmjs/proto-signing')

export async function generateMnemonic(): Promise<string> {
  return (await (await loadSigning()).DirectSecp256k1HdWallet.generate(24)).mnemonic
}

export async function openAccount(
  config: Pick<ChainConfig, 'id' | 'currentId' | 'addressPrefix'>,
  mnemonic: string,
): Promise<Account> {
  const { DirectSecp256k1HdWallet, makeAuthInfoBytes } = await loadSigning()
  const words = mnemonic.trim().toLowerCase().split(/\s+/).join(' ')
  const wallet = await DirectSecp256k1HdWallet.fromMnemonic(words, { prefix: config.addressPrefix }).catch(() => {
    // CosmJS's own error quotes the words, which are secret.
    const message = "The account's mnemonic is not valid: expected 12 to 24 English BIP-39 words, in their order."
    throw new ForaError('invalid', 'invalid_mnemonic', message)
  })
  const [{ address, pubkey: key }] = (await wallet.getAccounts()) as readonly [AccountData]
  const pubkey = { typeUrl: PubKey.typeUrl, value: PubKey.encode({ key }).finish() }
  const unsigned = (
    { messages, gas, fee, timeoutHeight = 0 }: Unsigned,
    sequence: bigint,
  ): Omit<TxRaw, 'signatures'> => {
    const fees = fee === undefined || fee.amount === '0' ? [] : [fee]
    return {
      bodyBytes: TxBody.encode(TxBody.fromPartial({ messages, timeoutHeight: BigInt(timeoutHeight) })).finish(),
      authInfoBytes: makeAuthInfoBytes([{ pubkey, sequence }], fees, gas, undefined, undefined),
    }
  }
  return {
    address,
    draft: (messages, sequence) =>
      TxRaw.encode({ ...unsigned({ messages, gas: 0 }, sequence), signatures: [new Uint8Array()] }).finish(),
    async sign(transaction, { accountNumber, sequence }) {
      const parts = unsigned(transaction, sequence)
      const { signature } = await wallet.signDirect(address, { ...parts, chainId: currentIdOf(config), accountNumber })
      return TxRaw.encode({ ...parts, signatures: [base64.decode(signature.signature)] }).finish()
    },
  }
}

export function accountQuery(address: string): Query<AccountState> {
  return {
    path: '/cosmos.auth.v1beta1.Query/AccountInfo',
    request: QueryAccountInfoRequest.encode({ address }).finish(),
    decode(value) {
      const { info } = QueryAccountInfoResponse.decode(value)
      if (info?.address !== address) throw new RangeError('not the account asked for')
      return info
    },
    explain: (log) => (/account \S+ not found/.test(log) ? unfunded(address) : undefined),
  }
}

export function balanceQuery(address: string, denom: string): Query<bigint> {
  return {
    path: '/cosmos.bank.v1beta1.Query/Balance',
    request: QueryBalanceRequest.encode({ address, denom }).finish(),
    decode(value) {
      const { balance } = QueryBalanceResponse.decode(value)
      if (balance === undefined) throw new RangeError('even an empty account has a balance')
      return BigInt(balance.amount)
    },
  }
}
