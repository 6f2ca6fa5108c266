import { bech32 } from '@scure/base'
import { readCode } from '../../../contracts-abi/code.ts'
import { addressFrom } from '../../../localnet/embedded/bank.ts'
import { Sandbox } from '../../../localnet/embedded/sandbox.ts'
import type { ForaDid } from '../../../protocol/did.ts'
import { ForaError, messageOf } from '../../../protocol/errors.ts'
import type { Founding } from './founding-file.ts'

/** Lets the real contract judge a founding in this process, before anything is uploaded or paid for. */
export function dryRunFounding(founding: Founding, registry: ForaDid | undefined): void {
  // The sandbox knows only its own address prefix, so the registry goes by another address there.
  const local = addressFrom(registry ? bech32.decodeToBytes(registry.contract, false).bytes : new Uint8Array(32))
  const real = registry?.contract ?? local
  const founders = founding.founders.map((founder) => ({ ...founder, did: founder.did.replace(real, local) }))
  try {
    new Sandbox({ chainId: registry?.chain }).deploy(readCode('community'), { ...founding, founders, registry: local })
  } catch (error) {
    const [, code = 'invalid', reason = messageOf(error)] =
      /^(?:\[(\w+)\] )?(.*): instantiate wasm contract failed$/s.exec(messageOf(error)) ?? []
    throw new ForaError('refused', code, `The community cannot be founded like this. ${reason.replace(local, real)}.`)
  }
}
