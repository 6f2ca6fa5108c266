import { gzipSync } from 'node:zlib'
import { SignMode } from 'cosmjs-types/cosmos/tx/signing/v1beta1/signing'
import { AuthInfo, TxBody, TxRaw } from 'cosmjs-types/cosmos/tx/v1beta1/tx'
import { QueryParamsResponse } from 'cosmjs-types/cosmwasm/wasm/v1/query'
import { MsgStoreCode } from 'cosmjs-types/cosmwasm/wasm/v1/tx'
import { AccessType } from 'cosmjs-types/cosmwasm/wasm/v1/types'
import * as z from 'zod'
import { checksums } from '../../contracts-abi/checksums.ts'
import { readCode } from '../../contracts-abi/code.ts'
import { ForaError } from '../../protocol/errors.ts'
import type { Chain } from '../chain.ts'
import type { Finding, Outcome } from '../config/finding.ts'
import { findCode } from '../deployment/code.ts'
import { accountQuery } from '../transactions/account.ts'
import { SequenceMismatch } from '../transactions/refusals.ts'
import { pack } from '../transactions/sender.ts'
import { simulationQuery } from '../transactions/transactions.ts'
import { plainAccounts, sampleAccounts } from './software.ts'

const names = ['community', 'identity'] as const
const blockLimitSchema = z.object({ consensus_params: z.object({ block: z.object({ max_gas: z.coerce.number() }) }) })

export interface UploadFindings {
  readonly findings: Finding[]
  /** What uploading the missing code would be paid for, as far as it could be tried. */
  readonly gas: number
}

/**
 * Who may upload, and whether the chain takes this release's code. No query tells its size limit or its capabilities,
 * so the upload is simulated. That needs no signature, and may go under any account that is allowed to.
 */
export async function checkUpload(chain: Chain, account: string | undefined): Promise<UploadFindings> {
  const path = '/cosmwasm.wasm.v1.Query/Params'
  const { params } = (await chain.ask({ path, request: new Uint8Array(), decode: QueryParamsResponse.decode })).answer
  const { permission, addresses } = params.codeUploadAccess
  const isOpen = permission === AccessType.ACCESS_TYPE_EVERYBODY
  const stored = await Promise.all(names.map((name) => findCode({ chain, address: account ?? '' }, checksums[name])))

  const who = isOpen
    ? 'Anyone may upload code.'
    : `Only governance${addresses.length > 0 ? ` and ${addresses.length} listed account(s)` : ''} may upload code.`
  const access = ((): Outcome => {
    if (stored.every((code) => code !== undefined)) return ['ok', `${who} This release's is there already.`]
    if (!isOpen && !addresses.includes(account ?? '')) {
      return ['problem', `${who} This release's is not there: have it uploaded, for anyone to instantiate.`]
    }
    if (params.instantiateDefaultPermission === AccessType.ACCESS_TYPE_NOBODY) {
      return ['problem', `${who} But only governance may make a contract from it.`]
    }
    if (params.instantiateDefaultPermission === AccessType.ACCESS_TYPE_EVERYBODY) return ['ok', who]
    return ['warning', `${who} Only the account that uploads it can found communities with it.`]
  })()

  const others = isOpen ? plainAccounts(await chain.nodes.use(sampleAccounts)).map(({ address }) => address) : addresses
  const uploaders = [...(account !== undefined && (isOpen || addresses.includes(account)) ? [account] : []), ...others]
  const findings: Finding[] = [{ subject: 'uploading', verdict: access[0], detail: access[1] }]
  let gas = 0
  for (const [index, name] of names.entries()) {
    const code = stored[index]
    const tried = code === undefined ? await tryUpload(chain, readCode(name), uploaders.slice(0, 4)) : undefined
    const [verdict, detail] = tried?.outcome ?? ['ok', `It is on the chain, as code ${code?.codeId}.`]
    findings.push({ subject: `${name} contract`, verdict, detail })
    gas += tried?.gas ?? 0
  }
  return { findings, gas }
}

async function tryUpload(
  chain: Chain,
  wasm: Uint8Array,
  uploaders: readonly string[],
): Promise<{ outcome: Outcome; gas?: number }> {
  const size = `${wasm.length.toLocaleString('en')} bytes`
  for (const sender of uploaders) {
    try {
      const gas = await simulateUpload(chain, sender, gzipSync(wasm))
      const answer = await chain.nodes.use((node) => node.call('consensus_params', {}).catch(() => undefined))
      const most = blockLimitSchema.safeParse(answer).data?.consensus_params.block.max_gas ?? -1
      if (most > 0 && gas > most)
        return { outcome: ['problem', `Uploading takes ${gas} gas, and a block has ${most}.`] }
      return { gas, outcome: ['ok', `In a simulation the chain takes its ${size}, and has the capabilities it needs.`] }
    } catch (error) {
      if (!(error instanceof ForaError)) throw error
      // The account does not exist yet.
      if (error.code === 'unfunded') continue
      const isTooLarge = /cannot be longer than|exceeds limit|max \d+ bytes/.test(error.message)
      return { outcome: ['problem', `${isTooLarge ? `Its ${size} are over the chain's limit. ` : ''}${error.message}`] }
    }
  }
  return {
    outcome: ['warning', `No account that may upload is known, so its ${size} and capabilities were not tried.`],
  }
}

async function simulateUpload(chain: Chain, sender: string, wasmByteCode: Uint8Array): Promise<number> {
  const bodyBytes = TxBody.encode(
    TxBody.fromPartial({ messages: [pack(MsgStoreCode, { sender, wasmByteCode })] }),
  ).finish()
  const simulate = async (sequence: bigint): Promise<number> => {
    const signerInfos = [{ sequence, modeInfo: { single: { mode: SignMode.SIGN_MODE_DIRECT } } }]
    const authInfoBytes = AuthInfo.encode(AuthInfo.fromPartial({ signerInfos, fee: {} })).finish()
    const draft = TxRaw.encode({ bodyBytes, authInfoBytes, signatures: [new Uint8Array()] }).finish()
    return (await chain.ask(simulationQuery(sender, draft))).answer.gas
  }
  return simulate((await chain.ask(accountQuery(sender))).answer.sequence).catch((error: unknown) => {
    if (error instanceof SequenceMismatch) return simulate(error.expected)
    throw error
  })
}
