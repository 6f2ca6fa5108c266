import { expect, it } from 'vitest'
import { FeePolicy, feeFor } from './fees.ts'
import { alreadyHeld, type FeeTooLow, refusalOf } from './refusals.ts'

// Each is as the source of CometBFT 0.37, 0.38 or 1.0, the SDK or x/feemarket formats it.
it.each([
  ['mempool is full: number of txs 5000 (max: 5000), total txs bytes 1 (max: 2)', 'mempool_full'],
  ['mempool is still rechecking after a new committed block, so it is considered as full', 'mempool_full'],
  ['Tx too large. Max size is 1048576, but got 2000000', 'request_too_large'],
  ['tx pre check: tx size is too big: 300000, max: 200000', 'request_too_large'],
  ['error reading request body: http: request body too large', 'request_too_large'],
  ['endpoint is closed while node is catching up', 'node_behind'],
  ['not allowed with `nop` mempool', 'no_mempool'],
  ['gas wanted 9000000 is greater than max gas 5000000', 'too_much_gas'],
  ['tx gas limit 9000000 exceeds block max gas 5000000: invalid gas limit', 'too_much_gas'],
  ['block height: 120, timeout height: 110: tx timeout height', 'transaction_expired'],
  ['account sequence mismatch, expected 7, got 6: incorrect account sequence', 'sequence_mismatch'],
  ['spendable balance 3stake is smaller than 9stake: insufficient funds: insufficient funds', 'unfunded'],
  ['fee payer address: wasm1x does not exist: unknown address', 'unfunded'],
  [
    'signature verification failed; please verify account number (4) and chain-id (a-1): unauthorized',
    'wrong_account_type',
  ],
  ['pubKey does not match signer address wasm1x with signer index: 0: invalid pubkey', 'wrong_account_type'],
  ['unable to resolve type URL /cosmwasm.wasm.v1.MsgStoreCode: tx parse error', 'no_cosmwasm'],
  ['out of gas in location: WriteFlat; gasWanted: 1, gasUsed: 2: out of gas', 'transaction_failed'],
  [
    'failed to execute message; message index: 0: insufficient fees; mempool is full: execute wasm contract failed',
    'transaction_failed',
  ],
  ['something new', 'transaction_rejected'],
])('takes %j for %s', (log, code) => expect(refusalOf('wasm1x', log).code).toBe(code))

it.each([
  'tx already exists in cache',
  'transaction already in mempool, not adding it again',
  'tx already received from the same sender',
])('knows that a node has a transaction by %j', (log) => expect(log).toMatch(alreadyHeld))

it.each([
  ['insufficient fees; got: 5000stake required: 5200stake: insufficient fee', ['5200stake']],
  ['insufficient fees; got:  required: 7ibc/27A6,5200stake: insufficient fee', ['7ibc/27A6', '5200stake']],
  [
    'error checking fee: got: 9uatom required: 12uatom, minGasPrice: 0.005000000000000000uatom, gas: 2400: insufficient fee',
    ['12uatom'],
  ],
  [
    "tx AB is invalid: code=13, data=, log='insufficient fees; got: 1uex required: 2uex: insufficient fee', codespace='sdk'",
    ['2uex'],
  ],
  ['insufficient fee', []],
])('reads the fee that is asked in %j', (log, coins) => {
  const { required } = refusalOf('wasm1x', log) as FeeTooLow
  expect(required.map(({ amount, denom }) => amount + denom)).toEqual(coins)
})

const policyWith = (settings = {}) =>
  new FeePolicy({ id: 'a-1', nodes: [], addressPrefix: 'a', gasPrice: '0.025uex', ...settings })
const asked = (amount: number) => [{ amount: `${amount}`, denom: 'uex' }]

it('pays a first rise exactly, a second with room to spare, and nothing over the cap', () => {
  const fees = policyWith({ maxGasPrice: '0.031uex' })
  const after = (required) => {
    fees.raise(200_001, required)
    return feeFor(200_001, fees.price).amount
  }
  expect([after(asked(5201)), after(asked(5300)), after(asked(6201))]).toEqual(['5201', '5830', '6201'])
  expect(() => after(asked(6202))).toThrow('wants 6202uex for 200001 gas, which is over the cap of 0.031uex')
})

it('feels its way up to five times the price where a node names none, and names the tokens that one takes', () => {
  const fees = policyWith()
  expect(() => {
    for (;;) fees.raise(1000, [])
  }).toThrow('over the cap of 0.125uex')
  expect(feeFor(1000, fees.price).amount).toBe('125')
  expect(() => policyWith().raise(1000, [{ amount: '1', denom: 'uother' }])).toThrow(
    'takes fees in uother, and not in uex',
  )
})
