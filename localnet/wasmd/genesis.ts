import { sha256 } from '@noble/hashes/sha2.js'
import { utf8ToBytes } from '@noble/hashes/utils.js'
import { base64, bech32 } from '@scure/base'

export const addressPrefix = 'wasm'
export const denom = 'stake'

const stake = 1_000_000_000n
const funds = 1_000_000_000_000_000n

/** The parts of wasmd's default genesis that a local chain changes. */
export interface Genesis {
  readonly app_state: {
    readonly auth: { accounts: unknown[] }
    readonly bank: { balances: unknown[] }
    readonly staking: { validators: unknown[]; delegations: unknown[] }
    readonly slashing: { params: { signed_blocks_window: string } }
  }
}

function addressOf(seed: Uint8Array, suffix = ''): string {
  return bech32.encodeFromBytes(addressPrefix + suffix, sha256(seed).subarray(0, 20))
}

/** Where to delegate in order to change a validator's voting power. */
export function operatorAddress(consensusKey: Uint8Array): string {
  return addressOf(consensusKey, 'valoper')
}

/** Funds accounts and stakes validators directly in the state, which spares a run of `wasmd gentx` for each. */
export function fillGenesis({ app_state: state }: Genesis, accounts: string[], consensusKeys: Uint8Array[]): void {
  const balance = (address: string, amount: bigint): unknown => ({ address, coins: [{ denom, amount: `${amount}` }] })
  state.auth.accounts = accounts.map((address, index) => ({
    '@type': '/cosmos.auth.v1beta1.BaseAccount',
    address,
    account_number: `${index}`,
  }))
  state.bank.balances = [
    ...accounts.map((address) => balance(address, funds)),
    balance(addressOf(utf8ToBytes('not_bonded_tokens_pool')), stake * BigInt(consensusKeys.length)),
  ]
  // They start unbonded: the staking module then bonds them itself, and runs the hooks that other modules rely on.
  state.staking.validators = consensusKeys.map((key, index) => ({
    operator_address: operatorAddress(key),
    consensus_pubkey: { '@type': '/cosmos.crypto.ed25519.PubKey', key: base64.encode(key) },
    status: 'BOND_STATUS_UNBONDED',
    tokens: `${stake}`,
    delegator_shares: `${stake}`,
    description: { moniker: `validator-${index}` },
    commission: { commission_rates: { rate: '0', max_rate: '0', max_change_rate: '0' } },
    min_self_delegation: '1',
  }))
  state.staking.delegations = consensusKeys.map((key) => ({
    delegator_address: addressOf(key),
    validator_address: operatorAddress(key),
    shares: `${stake}`,
  }))
  // With short blocks the default window would jail a stopped validator within seconds, for good.
  state.slashing.params.signed_blocks_window = '1000000'
}
