// What a chain says of itself. These few fields are read by hand, since the generated modules are too large for a page.
import { BinaryReader } from 'cosmjs-types/binary'
import type { Seconds } from '../../protocol/time.ts'
import type { Query } from './node.ts'

const lengthDelimited = 2

/** Each value of a Protobuf field that holds bytes, a text or a message. */
function fieldsOf(message: Uint8Array | undefined, wanted: number): Uint8Array[] {
  const reader = new BinaryReader(message ?? new Uint8Array())
  const values: Uint8Array[] = []
  while (reader.pos < reader.len) {
    const tag = reader.uint32()
    if (tag === (wanted << 3) + lengthDelimited) values.push(reader.bytes())
    else reader.skipType(tag & 7)
  }
  return values
}

function textOf(message: Uint8Array | undefined, field: number): string {
  return new TextDecoder().decode(fieldsOf(message, field)[0])
}

function query<Answer>(path: string, decode: (value: Uint8Array) => Answer): Query<Answer> {
  return { path, request: new Uint8Array(), decode }
}

/** On the wire, the SDK's decimals are whole numbers of 10^-18. */
function decimal(digits: string): string {
  const padded = BigInt(digits).toString().padStart(19, '0')
  return `${padded.slice(0, -18)}.${padded.slice(-18)}`
}

function withoutZeros(price: string): string {
  return price.trim().replace(/^(\d+\.\d*?)0*(?=[a-z])/i, (_, kept: string) => kept.replace(/\.$/, ''))
}

export const addressPrefixQuery: Query<string> = query('/cosmos.auth.v1beta1.Query/Bech32Prefix', (value) =>
  textOf(value, 1),
)

export interface Staking {
  readonly unbonding: Seconds
  readonly denom: string
}

export const stakingQuery: Query<Staking> = query('/cosmos.staking.v1beta1.Query/Params', (value) => {
  const [params] = fieldsOf(value, 1)
  const duration = new BinaryReader(fieldsOf(params, 1)[0])
  if (duration.uint32() !== 0x08) throw new RangeError('no unbonding time')
  return { unbonding: Number(duration.int64()), denom: textOf(params, 5) }
})

/** The least that this node takes, in each token. */
export const nodePricesQuery: Query<string[]> = query('/cosmos.base.node.v1beta1.Service/Config', (value) =>
  textOf(value, 1)
    .split(',')
    .filter((price) => price !== '')
    .map(withoutZeros),
)

/** Skip's x/feemarket, as on the Cosmos Hub and Neutron. */
export const marketPricesQuery: Query<string[]> = query('/feemarket.feemarket.v1.Query/GasPrices', (value) =>
  fieldsOf(value, 1).map((coin) => withoutZeros(decimal(textOf(coin, 2)) + textOf(coin, 1))),
)

/** Osmosis's x/txfees, whose price is in the staking token. */
export function baseFeeQuery(denom: string): Query<string[]> {
  return query('/osmosis.txfees.v1beta1.Query/GetEipBaseFee', (value) => [
    withoutZeros(decimal(textOf(value, 1)) + denom),
  ])
}
