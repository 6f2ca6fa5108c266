import { secp256k1 } from '@noble/curves/secp256k1.js'
import { ripemd160 } from '@noble/hashes/legacy.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { PubKey } from 'cosmjs-types/cosmos/crypto/secp256k1/keys'
import { SignMode } from 'cosmjs-types/cosmos/tx/signing/v1beta1/signing'
import { AuthInfo, SignDoc, TxBody, TxRaw } from 'cosmjs-types/cosmos/tx/v1beta1/tx'
import type { Any } from 'cosmjs-types/google/protobuf/any'
import { feeFor } from '../../chain-client/transactions/fees.ts'
import { messageOf } from '../../protocol/errors.ts'
import { gasPrice } from '../wasmd/settings.ts'
import { addressFrom } from './bank.ts'
import type { ChainEvent } from './contract-calls.ts'
import { ChainError, codeOf, unsupported } from './errors.ts'
import type { Keeper } from './keeper.ts'
import { type Message, readMessage } from './messages.ts'

/** Nothing is metered: every transaction is said to take this much. */
export const nominalGas = 200_000

export interface Delivery {
  readonly code: number
  readonly log: string
  readonly responses: readonly Any[]
  readonly events: readonly ChainEvent[]
}

function decode(bytes: Uint8Array): { raw: TxRaw; body: TxBody; auth: AuthInfo } {
  try {
    const raw = TxRaw.decode(bytes)
    return { raw, body: TxBody.decode(raw.bodyBytes), auth: AuthInfo.decode(raw.authInfoBytes) }
  } catch (error) {
    throw new ChainError('malformed', `${messageOf(error)}: tx parse error`)
  }
}

function checkSignature(keeper: Keeper, raw: TxRaw, auth: AuthInfo, signer: string, accountNumber: number): void {
  const { publicKey, modeInfo } = auth.signerInfos[0] ?? {}
  if (publicKey?.typeUrl !== PubKey.typeUrl || modeInfo?.single?.mode !== SignMode.SIGN_MODE_DIRECT) {
    throw unsupported('signatures other than direct ones by secp256k1 keys')
  }
  const { key } = PubKey.decode(publicKey.value)
  if (addressFrom(ripemd160(sha256(key))) !== signer) {
    throw new ChainError('unauthorized', `pubKey does not match signer address ${signer}: invalid pubkey`)
  }
  const { chainId } = keeper
  const signed = SignDoc.encode({ ...raw, chainId, accountNumber: BigInt(accountNumber) }).finish()
  const [signature] = raw.signatures
  if (signature?.length !== 64 || !secp256k1.verify(signature, signed, key)) {
    const advice = `please verify account number (${accountNumber}) and chain-id (${chainId})`
    throw new ChainError('unauthorized', `signature verification failed; ${advice}: unauthorized`)
  }
}

/** Checks a transaction, takes its fee and spends its sequence. A simulation needs neither signature nor fee. */
function admit(keeper: Keeper, bytes: Uint8Array, simulated: boolean): Message[] {
  const { raw, body, auth } = decode(bytes)
  const messages = body.messages.map(readMessage)
  const signer = messages[0]?.signer
  if (signer === undefined) throw new ChainError('invalid', 'must contain at least one message: invalid request')
  if (auth.signerInfos.length !== 1 || messages.some((message) => message.signer !== signer)) {
    throw unsupported('transactions with other than one signer')
  }
  if (body.timeoutHeight !== 0n && body.timeoutHeight < keeper.header.height) {
    throw new ChainError('invalid', `timeout height: ${body.timeoutHeight}: tx timeout height`)
  }
  const { amount: fees = [], gasLimit = 0n } = auth.fee ?? {}
  const least = feeFor(gasLimit, gasPrice)
  const paid = fees.find(({ denom }) => denom === least.denom)?.amount ?? '0'
  if (!simulated && BigInt(paid) < BigInt(least.amount)) {
    const shortfall = `got: ${paid}${least.denom} required: ${least.amount}${least.denom}`
    throw new ChainError('insufficientFee', `insufficient fees; ${shortfall}: insufficient fee`)
  }
  const account = keeper.bank.accounts.get(signer)
  if (account === undefined) {
    throw new ChainError('unknownAddress', `fee payer address: ${signer} does not exist: unknown address`)
  }
  keeper.bank.burn(signer, fees)
  const sequence = auth.signerInfos[0]?.sequence
  if (sequence !== BigInt(account.sequence)) {
    const mismatch = `account sequence mismatch, expected ${account.sequence}, got ${sequence}`
    throw new ChainError('wrongSequence', `${mismatch}: incorrect account sequence`)
  }
  if (!simulated) checkSignature(keeper, raw, auth, signer, account.number)
  keeper.bank.accounts.put(signer, { ...account, sequence: account.sequence + 1 })
  return messages
}

/** All of a transaction's messages take effect, or none. */
function runAll(keeper: Keeper, messages: readonly Message[]): Delivery {
  const responses: Any[] = []
  const events: ChainEvent[] = []
  try {
    keeper.store.atomically(() => {
      for (const message of messages) {
        const outcome = message.run(keeper)
        responses.push(outcome.response)
        events.push(...outcome.events)
      }
    })
    return { code: 0, log: '', responses, events }
  } catch (error) {
    const log = `failed to execute message; message index: ${responses.length}: ${messageOf(error)}`
    return { code: codeOf(error), log, responses: [], events: [] }
  }
}

/** Runs a transaction in the current block. Throws if it cannot be in one; if it merely fails, it has paid its fee. */
export function deliver(keeper: Keeper, bytes: Uint8Array): Delivery {
  return runAll(keeper, admit(keeper, bytes, false))
}

export function simulate(keeper: Keeper, bytes: Uint8Array): Delivery {
  return keeper.store.tentatively(() => runAll(keeper, admit(keeper, bytes, true)))
}
