import { bytesToHex } from '@noble/hashes/utils.js'
import { QueryContractsByCodeRequest, QueryContractsByCodeResponse } from 'cosmjs-types/cosmwasm/wasm/v1/query'
import type { Chain } from '../../chain-client/chain.ts'
import { codesQuery } from '../../chain-client/nodes/wasm-queries.ts'
import type { ContractName } from '../../contracts-abi/checksums.ts'
import { releaseOf } from '../../contracts-abi/releases.ts'

/** The communities or registries on a local chain, which has few enough for one page. */
export async function listContracts(chain: Chain, name: ContractName): Promise<string[]> {
  const { codeInfos } = (await chain.ask(codesQuery())).answer
  const copies = codeInfos.filter(({ dataHash }) => releaseOf(name, bytesToHex(dataHash)) !== undefined)
  const pages = copies.map(({ codeId }) =>
    chain.ask({
      path: '/cosmwasm.wasm.v1.Query/ContractsByCode',
      request: QueryContractsByCodeRequest.encode({ codeId }).finish(),
      decode: (value) => QueryContractsByCodeResponse.decode(value).contracts,
    }),
  )
  return (await Promise.all(pages)).flatMap(({ answer }) => answer)
}
