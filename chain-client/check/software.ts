import { bech32 } from '@scure/base'
import { BaseAccount } from 'cosmjs-types/cosmos/auth/v1beta1/auth'
import { QueryAccountsRequest, QueryAccountsResponse } from 'cosmjs-types/cosmos/auth/v1beta1/query'
import { GetNodeInfoResponse } from 'cosmjs-types/cosmos/base/tendermint/v1beta1/query'
import { PubKey } from 'cosmjs-types/cosmos/crypto/secp256k1/keys'
import * as wasm from 'cosmjs-types/cosmwasm/wasm/v1/query'
import type { Any } from 'cosmjs-types/google/protobuf/any'
import { quoted } from '../../protocol/errors.ts'
import { formatDuration } from '../../protocol/time.ts'
import { trustingPeriodFor } from '../config/checkpoint.ts'
import { type ChainConfig, currentIdOf } from '../config/config.ts'
import type { Outcome } from '../config/finding.ts'
import { predictAddress } from '../deployment/addresses.ts'
import { addressPrefixQuery, stakingQuery } from '../nodes/chain-queries.ts'
import type { ChainNode } from '../nodes/node.ts'
import { codesQuery } from '../nodes/wasm-queries.ts'
import { fetchHeader, withValidators } from '../proofs/fetch-block.ts'
import { SignedBlock } from '../proofs/signed-block.ts'
import { fetchStateProof } from '../proofs/state-proof.ts'

const nothing: Uint8Array = new Uint8Array()

/** Undefined where the text holds no version. */
function isAtLeast(version: string | undefined, major: number, minor: number): boolean | undefined {
  const [, ...parts] = /(\d+)\.(\d+)/.exec(version ?? '') ?? []
  const [has, hasMinor = 0] = parts.map(Number)
  return has === undefined ? undefined : has > major || (has === major && hasMinor >= minor)
}

export async function checkVersions(node: ChainNode): Promise<Outcome> {
  if ((await node.askIfKnown(codesQuery())) === undefined) return ['problem', 'The chain has no CosmWasm.']
  const path = '/cosmos.base.tendermint.v1beta1.Service/GetNodeInfo'
  const built = (await node.askIfKnown({ path, request: nothing, decode: GetNodeInfoResponse.decode }))
    ?.applicationVersion
  const vm = built?.buildDeps
    .filter((module) => /\/wasmvm(\/v\d+)?$/.test(module.path))
    .sort((a, b) => a.version.localeCompare(b.version))
  const parts = [
    ['CosmWasm', vm?.at(-1)?.version, 2, 0],
    ['Cosmos SDK', built?.cosmosSdkVersion, 0, 47],
    ['CometBFT', (await node.status()).version, 0, 37],
  ] as const
  const known = parts.filter(([, version]) => isAtLeast(version, 0, 0))
  const said = known.map(([name, version]) => `${name} ${version?.replace(/^v/, '')}`).join(', ')
  const tooOld = known.filter(([, version, major, minor]) => !isAtLeast(version, major, minor))
  if (tooOld.length > 0) {
    const needed = tooOld.map(([name, , major, minor]) => `${name} ${major}.${minor}`).join(' and ')
    return ['problem', `${said}. Fora needs ${needed} or later.`]
  }
  return known.length === parts.length ? ['ok', `${said}.`] : ['warning', `The node tells only: ${said}.`]
}

/** Some of the chain's accounts, as it encodes them. */
export async function sampleAccounts(node: ChainNode): Promise<Any[]> {
  const request = QueryAccountsRequest.encode(QueryAccountsRequest.fromPartial({ pagination: { limit: 50n } })).finish()
  const path = '/cosmos.auth.v1beta1.Query/Accounts'
  return (await node.askIfKnown({ path, request, decode: QueryAccountsResponse.decode }))?.accounts ?? []
}

export function plainAccounts(accounts: readonly Any[]): BaseAccount[] {
  return accounts.filter(({ typeUrl }) => typeUrl === BaseAccount.typeUrl).map(({ value }) => BaseAccount.decode(value))
}

export async function checkAccounts(node: ChainNode, { addressPrefix }: ChainConfig): Promise<Outcome> {
  const prefix = (await node.askIfKnown(addressPrefixQuery)) ?? addressPrefix
  if (prefix !== addressPrefix) {
    return [
      'problem',
      `Its addresses begin with ${quoted(prefix)}, not ${quoted(addressPrefix)}. Set \`addressPrefix\`.`,
    ]
  }
  const accounts = await sampleAccounts(node)
  const keys = plainAccounts(accounts).flatMap(({ pubKey }) => pubKey?.typeUrl ?? [])
  const foreign = [...accounts.map(({ typeUrl }) => typeUrl), ...keys].find((type) => /EthAccount|ethsecp/.test(type))
  if (foreign === undefined) return ['ok', `Addresses begin with ${prefix}, and no key of Ethereum's kind was seen.`]
  const found = `It has accounts of Ethereum's kind (${quoted(foreign)}), and Fora signs with plain secp256k1 keys`
  return keys.includes(PubKey.typeUrl) ? ['warning', `${found}, which it has too.`] : ['problem', `${found}.`]
}

/** A community is its own admin, so its address must be known before it is made. */
export async function checkAddresses(node: ChainNode, { addressPrefix }: ChainConfig): Promise<Outcome> {
  const creatorAddress = bech32.encodeFromBytes(addressPrefix, new Uint8Array(20).fill(1))
  const wanted = { codeHash: '01'.repeat(32), creatorAddress, salt: '01', initArgs: nothing }
  const built = await node.askIfKnown({
    path: '/cosmwasm.wasm.v1.Query/BuildAddress',
    request: wasm.QueryBuildAddressRequest.encode(wanted).finish(),
    decode: (value) => wasm.QueryBuildAddressResponse.decode(value).address,
  })
  const sample = built ?? (await anyContract(node))
  if (sample === undefined) return ['warning', 'The chain has no contract yet, and does not say how it names one.']
  const { length } = bech32.decodeToBytes(sample).bytes
  if (length !== 32) return ['problem', `Its contracts' addresses have ${length} bytes, and Fora needs 32.`]
  if (built === undefined || built === predictAddress(wanted.codeHash, creatorAddress, Uint8Array.of(1))) {
    return ['ok', "Contracts' addresses have 32 bytes."]
  }
  return ['problem', "It derives contracts' addresses in another way than wasmd, so Fora cannot foretell them."]
}

async function anyContract(node: ChainNode): Promise<string | undefined> {
  for (const { codeId } of (await node.askIfKnown(codesQuery()))?.codeInfos.slice(0, 5) ?? []) {
    const page = wasm.QueryContractsByCodeRequest.fromPartial({ codeId, pagination: { limit: 1n } })
    const found = await node.askIfKnown({
      path: '/cosmwasm.wasm.v1.Query/ContractsByCode',
      request: wasm.QueryContractsByCodeRequest.encode(page).finish(),
      decode: (value) => wasm.QueryContractsByCodeResponse.decode(value).contracts[0],
    })
    if (found !== undefined) return found
  }
  return undefined
}

export async function checkUnbonding(node: ChainNode, config: ChainConfig): Promise<Outcome> {
  const { unbonding } = (await node.askIfKnown(stakingQuery)) ?? {}
  const period = formatDuration(trustingPeriodFor(unbonding, config.trustingPeriod), 2)
  const meaning = `A host or client that is away for over ${period} needs a new checkpoint.`
  if (unbonding !== undefined) return ['ok', `Validators unbond in ${formatDuration(unbonding, 2)}. ${meaning}`]
  const advice = 'Find it out, and set `trustingPeriod` to two thirds of it at most.'
  return [config.trustingPeriod ? 'ok' : 'warning', `The node tells no unbonding time. ${advice} ${meaning}`]
}

/** Tries what every proof needs, on the one key that each chain with CosmWasm has. */
export async function checkProofs(node: ChainNode, config: ChainConfig): Promise<Outcome> {
  const block = new SignedBlock(await withValidators(node, await fetchHeader(node)), currentIdOf(config))
  const { header } = block.data
  const proof = await fetchStateProof(node, { bytes: Uint8Array.of(0x10), name: "CosmWasm's parameters" }, header)
  if (proof === undefined)
    return ['problem', "CosmWasm's state does not lie where wasmd keeps it, so nothing is proved."]
  const count = block.data.validators.length
  const signed = `Header ${block.height} is signed by its ${count === 1 ? 'one validator' : `${count} validators`}`
  return ['ok', `${signed}, and a Merkle proof leads to it.`]
}
