import { base64, base64urlnopad } from '@scure/base'
import * as z from 'zod'
import { generateSecrets, multikeyOf, openDevice, signerFromCryptoKey } from '../member-client/identity.ts'
import { ForaError, messageOf, quoted } from '../protocol/errors.ts'
import { encodeMultikey, parseMultikey } from '../protocol/keys.ts'
import { abortable, type CallOptions, checked, checkedOptions, invalidArgument, withMethods } from './calls.ts'

/** Signs without showing its secret. Ed25519 signs the bytes; secp256k1 their SHA-256, as 64 bytes with a low S. */
export interface Signer {
  /** A Multikey: `z6Mk…` for Ed25519, `zQ3s…` for secp256k1. */
  readonly publicKey: string
  /** The account's address, for a wallet that wraps the bytes in an ADR-036 document. */
  readonly wallet?: string
  sign(bytes: Uint8Array): Promise<Uint8Array>
}

/** The keys of one program or browser. */
export interface Device {
  /** Ed25519. */
  readonly signer: Signer
  /** X25519, to open direct messages. The private key needs the usage `deriveBits`. */
  readonly agreement: { readonly publicKey: string; readonly privateKey: CryptoKey }
}

/** The part of CosmJS's `OfflineAminoSigner` that is used. */
export interface AminoWallet {
  getAccounts(): Promise<readonly { readonly address: string; readonly algo: string; readonly pubkey: Uint8Array }[]>
  signAmino(
    address: string,
    document: {
      readonly chain_id: string
      readonly account_number: string
      readonly sequence: string
      readonly fee: { readonly gas: string; readonly amount: readonly [] }
      readonly msgs: readonly { readonly type: string; readonly value: unknown }[]
      readonly memo: string
    },
  ): Promise<{ readonly signature: { readonly signature: string } }>
}

function hasKey(holder: unknown, ...types: string[]): boolean {
  try {
    return types.includes(parseMultikey(Object(holder).publicKey).type)
  } catch {
    return false
  }
}

/** @internal */
export const signerSchema: z.ZodType<Signer> = withMethods<Signer>('sign').refine(
  (signer) => hasKey(signer, 'ed25519', 'secp256k1'),
  'expected a publicKey that is an Ed25519 or secp256k1 Multikey',
)

/** @internal */
export const agreementSchema: z.ZodType<Device['agreement']> = z.custom<Device['agreement']>(
  (key) => hasKey(key, 'x25519') && Object(key).privateKey?.algorithm?.name === 'X25519',
  'expected an X25519 Multikey as publicKey, and its CryptoKey as privateKey',
)

const secretPrefix = 'fora-device-1'

/** A new device's keys as one line of text, to be kept like a password. */
export function generateDeviceSecret(): string {
  const { signing, agreement } = generateSecrets()
  return [secretPrefix, signing, agreement].join('.')
}

export async function deviceFromSecret(secret: string): Promise<Device> {
  const [prefix, signing = '', agreement = '', rest] = checked('secret', z.string().trim(), secret).split('.')
  if (prefix !== secretPrefix || rest !== undefined || ![signing, agreement].every(isKeyText)) {
    throw invalidArgument('secret', 'expected all of what generateDeviceSecret returned')
  }
  const { device: signer, agreement: key } = await openDevice({ signing, agreement })
  return { signer, agreement: key }
}

function isKeyText(text: string): boolean {
  try {
    return base64urlnopad.decode(text).length === 32
  } catch {
    return false
  }
}

const pairOf = (name: string, usage: KeyUsage): z.ZodType<CryptoKeyPair> =>
  z.custom<CryptoKeyPair>((pair) => {
    const { publicKey, privateKey } = Object(pair)
    return (
      publicKey?.algorithm?.name === name && privateKey?.algorithm?.name === name && privateKey.usages.includes(usage)
    )
  }, `expected a WebCrypto ${name} key pair with the usage ${usage}`)

/** From WebCrypto's Ed25519 and X25519 key pairs, whose private keys need not be extractable. */
export async function deviceFromKeys(keys: {
  readonly signing: CryptoKeyPair
  readonly agreement: CryptoKeyPair
}): Promise<Device> {
  const schema = z.strictObject({ signing: pairOf('Ed25519', 'sign'), agreement: pairOf('X25519', 'deriveBits') })
  const { signing, agreement } = checked('keys', schema, keys)
  return {
    signer: signerFromCryptoKey(await multikeyOf('ed25519', signing.publicKey), signing.privateKey),
    agreement: { publicKey: await multikeyOf('x25519', agreement.publicKey), privateKey: agreement.privateKey },
  }
}

/** Signs ballots and other governance messages with a Cosmos account (ADR-036): `address`, or the wallet's first. */
export async function walletSigner(
  wallet: AminoWallet,
  options?: CallOptions & { readonly address?: string },
): Promise<Signer> {
  checked('wallet', withMethods<AminoWallet>('getAccounts', 'signAmino'), wallet)
  const { address: asked, signal } = checkedOptions({ address: z.string().optional() }, options)
  const accounts = await abortable(signal, () => wallet.getAccounts().catch(walletDeclined))
  const { address, pubkey } =
    accounts.find((one) => one.algo === 'secp256k1' && one.address === (asked ?? one.address)) ?? {}
  if (address === undefined || pubkey === undefined) {
    throw invalidArgument('wallet', `it has no secp256k1 account${asked === undefined ? '' : ` ${quoted(asked)}`}`)
  }
  return {
    publicKey: encodeMultikey({ type: 'secp256k1', bytes: Uint8Array.from(pubkey) }),
    wallet: address,
    async sign(bytes) {
      const msgs = [{ type: 'sign/MsgSignData', value: { signer: address, data: base64.encode(bytes) } }]
      const blank = {
        chain_id: '',
        account_number: '0',
        sequence: '0',
        fee: { gas: '0', amount: [] },
        memo: '',
      } as const
      const { signature } = await wallet.signAmino(address, { ...blank, msgs }).catch(walletDeclined)
      return base64.decode(signature.signature)
    },
  }
}

/** @internal */
export function walletDeclined(cause: unknown): never {
  const message = `The wallet did not sign (${messageOf(cause)}). Nothing was sent.`
  throw new ForaError('refused', 'wallet_declined', message, { cause })
}

/**
 * A person may take minutes to approve a signature. What the program has given up on by then must not be sent.
 * @internal
 */
export function unlessAborted(signer: Signer, signal: AbortSignal | undefined): Signer {
  return {
    publicKey: signer.publicKey,
    wallet: signer.wallet,
    async sign(bytes) {
      signal?.throwIfAborted()
      const signature = await signer.sign(bytes)
      signal?.throwIfAborted()
      return signature
    },
  }
}
