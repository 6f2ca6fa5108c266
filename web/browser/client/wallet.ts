// Keplr's interface, which Leap shares: https://docs.keplr.app/api/guide/sign-arbitrary

import { base64 } from '@scure/base'
import { walletDeclined } from '../../../library/signers.ts'
import { parseContractDid } from '../../../protocol/did.ts'
import { ForaError } from '../../../protocol/errors.ts'
import { encodeMultikey } from '../../../protocol/keys.ts'
import type { MessageSigner } from '../../../protocol/message.ts'
import { pageInfo } from '../page-info.ts'

interface Wallet {
  enable(chain: string): Promise<void>
  getKey(chain: string): Promise<{ pubKey: Uint8Array; bech32Address: string }>
  signArbitrary(chain: string, signer: string, data: string): Promise<{ signature: string }>
}

/** Every wallet knows this chain, and an ADR-036 signature names none. */
const commonChain = 'cosmoshub-4'

export async function walletSigner(): Promise<MessageSigner> {
  const { keplr, leap } = window as { keplr?: Wallet; leap?: Wallet }
  const wallet = keplr ?? leap
  if (wallet === undefined) throw new ForaError('unsupported', 'no_wallet', 'No wallet is installed in this browser.')
  const own = parseContractDid(pageInfo.community).chain
  const chain = await wallet.enable(own).then(
    () => own,
    () => wallet.enable(commonChain).then(() => commonChain, walletDeclined),
  )
  const { pubKey, bech32Address } = await wallet.getKey(chain).catch(walletDeclined)
  return {
    publicKey: encodeMultikey({ type: 'secp256k1', bytes: Uint8Array.from(pubKey) }),
    wallet: bech32Address,
    async sign(bytes) {
      const { signature } = await wallet
        .signArbitrary(chain, bech32Address, new TextDecoder().decode(bytes))
        .catch(walletDeclined)
      return base64.decode(signature)
    },
  }
}
