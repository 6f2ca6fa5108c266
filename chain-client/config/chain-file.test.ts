import { describe, expect, it } from 'vitest'
import { feeFor } from '../transactions/fees.ts'
import { chainFileFindingsSchema, chainFileSchema } from './chain-file.ts'

const registryEntry = {
  chain_name: 'example',
  chain_id: 'example-1',
  bech32_prefix: 'ex',
  fees: { fee_tokens: [{ denom: 'ibc/ABC' }, { denom: 'uex', fixed_min_gas_price: 0, average_gas_price: 1e-7 }] },
  apis: {
    rpc: [{ address: 'https://rpc.example' }, { address: 'rpc.example:26657' }],
    rest: [{ address: 'https://rest.example' }],
  },
}

const parseChainFile = (data: unknown, overrides = {}) => chainFileSchema(overrides).parse(data)

describe("a chain's settings", () => {
  it('come from a chain-registry file: the first priced token, and the usable nodes', () => {
    const settings = { id: 'example-1', addressPrefix: 'ex', gasPrice: '0.0000001uex', nodes: ['https://rpc.example'] }
    expect(parseChainFile(registryEntry)).toEqual(settings)
    expect(parseChainFile(settings)).toEqual(settings)
    expect(parseChainFile(registryEntry, { nodes: ['https://own.example'], gasPrice: undefined })).toEqual({
      ...settings,
      nodes: ['https://own.example'],
    })
  })

  it('take every priced token, and a trusting period that fits a short unbonding time', () => {
    const fees = { fee_tokens: ['uex', 'ibc/ABC'].map((denom) => ({ denom, low_gas_price: 0.5 })) }
    expect(parseChainFile({ ...registryEntry, fees, staking: { lock_duration: { time: '691200s' } } })).toMatchObject({
      gasPrice: '0.5uex',
      otherGasPrices: ['0.5ibc/ABC'],
      trustingPeriod: 460_800,
    })
  })

  it.each([
    [{}, []],
    [{ status: 'live', slip44: 118, key_algos: ['secp256k1'] }, []],
    [{ status: 'killed' }, [['problem', /killed/]]],
    [{ status: 'upcoming' }, [['warning', /not yet started/]]],
    [{ chain_type: 'eip155' }, [['problem', /no Cosmos chain/]]],
    [{ codebase: { cosmwasm: { enabled: false } } }, [['problem', /no CosmWasm/]]],
    [{ codebase: { cosmwasm_enabled: false } }, [['problem', /no CosmWasm/]]],
    [{ slip44: 60 }, [['problem', /ethsecp256k1/]]],
    [{ slip44: 330 }, [['warning', /coin type 330/]]],
    [
      { key_algos: ['ethsecp256k1'], extra_codecs: ['injective'] },
      [
        ['problem', /ethsecp256k1/],
        ['problem', /20 bytes/],
      ],
    ],
  ])('are judged by %j alone', (fields, expected) => {
    const findings = chainFileFindingsSchema.parse({ ...registryEntry, ...fields })
    expect(findings.map(({ verdict, detail }) => [verdict, detail])).toEqual(
      expected.map(([verdict, words]) => [verdict, expect.stringMatching(words)]),
    )
  })

  it.each([
    [{ ...parseChainFile(registryEntry), maxGasPrice: '0.00000001uex' }, /at least `gasPrice`/],
    [{ ...parseChainFile(registryEntry), maxGasPrice: '1uother' }, /in its token/],
    [{ ...registryEntry, fees: undefined }, /gasPrice/],
    [{ ...registryEntry, apis: {} }, /at least one node/],
    [{ id: 'example-1', node: 'https://rpc.example' }, /Unrecognized key.*node/],
    [[], /expected object/],
  ])('name what is wrong with %j', (data, cause) => {
    expect(() => parseChainFile(data)).toThrow(cause)
  })
})

it.each([
  [200_001, '0.025uex', '5001'],
  [20_000_000, '160000000000.5aex', '3200000000010000000'],
  [1, '0.000000000000000001uex', '1'],
  [200_000, '0uex', '0'],
])('charges %d gas at %s exactly, rounded up', (gas, price, amount) => {
  expect(feeFor(gas, price).amount).toBe(amount)
})
