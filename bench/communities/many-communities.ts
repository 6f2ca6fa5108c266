import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { MsgInstantiateContract2 } from 'cosmjs-types/cosmwasm/wasm/v1/tx'
import { connectChain } from '../../chain-client/chain.ts'
import { predictAddress, u64 } from '../../chain-client/deployment/addresses.ts'
import { deployContracts } from '../../chain-client/deployment/deploy.ts'
import { jsonBytes } from '../../chain-client/nodes/wasm-queries.ts'
import { openSender, pack, type Sender } from '../../chain-client/transactions/sender.ts'
import { checksums } from '../../contracts-abi/checksums.ts'
import { cacheDir } from '../../localnet/cache.ts'
import { startWasmd, type WasmdChain } from '../../localnet/wasmd/start.ts'
import { type Did, formatForaDid } from '../../protocol/did.ts'
import { signMessage } from '../../protocol/message.ts'
import { foundingOf, type Voter, votersOf } from '../../test/support/chain/bare-community.ts'

export const members: Voter[] = votersOf(50)

/** Well over what founding, or fifty joins, take, and little enough for several to share a transaction. */
const gas = 6_000_000

/**
 * A real chain with so many communities of 50 members, which share a registry. In each, the first member decides alone.
 * Founding them takes minutes, so the chain is kept in the cache.
 */
export async function startManyCommunities(
  count: number,
  blockMs: number,
): Promise<{ local: WasmdChain; dids: Did[] }> {
  const dir = join(cacheDir(), `bench-communities-${checksums.community.slice(0, 12)}-${count}`)
  const listFile = join(dir, 'dids.txt')
  if (!existsSync(listFile)) {
    rmSync(dir, { recursive: true, force: true })
    const founding = await startWasmd({ dir, pruning: true, indexing: false })
    const dids = await foundAll(founding, count).finally(founding.stop)
    writeFileSync(listFile, dids.join('\n'))
  }
  const local = await startWasmd({ dir, blockMs, pruning: true, indexing: false })
  return { local, dids: readFileSync(listFile, 'utf8').split('\n') }
}

async function foundAll({ config, mnemonics }: WasmdChain, count: number): Promise<Did[]> {
  const chain = connectChain(config)
  const senders = await Promise.all(mnemonics.slice(0, 4).map((words) => openSender(chain, words)))
  const { community: code, registry } = await deployContracts(senders[0] as Sender)
  const founding = foundingOf(members)
  const founders = founding.founders.map((founder, index) => ({ ...founder, power: index === 0 ? 1000 : 1 }))

  const found = async (index: number): Promise<Did> => {
    const sender = senders[index % senders.length] as Sender
    const salt = u64(index)
    const contract = predictAddress(code.checksum, sender.address, salt)
    const profile = { ...founding.profile, handle: `garden${index}` }
    const msg = jsonBytes({ ...founding, profile, founders, registry })
    const fields = { sender: sender.address, admin: contract, label: 'Fora community', funds: [], fixMsg: false }
    await sender.land(pack(MsgInstantiateContract2, { ...fields, codeId: BigInt(code.codeId), msg, salt }), gas, {
      shared: true,
    })
    const to = { chain: config.id, contract }
    const joins = members.map(({ did: signer, key, handle }) =>
      signMessage({ to, signer, action: { join: { handle } }, now: Date.now() }, key),
    )
    await sender.land(sender.execution(contract, { submit: { messages: await Promise.all(joins) } }), gas, {
      shared: true,
    })
    const { totalPower } = await chain.query<{ totalPower: number }>(contract, { community: {} })
    if (totalPower !== 1049) throw new Error(`The members of ${contract} have not all joined.`)
    return formatForaDid(to)
  }
  const dids: Did[] = []
  while (dids.length < count) {
    const some = Array.from({ length: Math.min(50, count - dids.length) }, (_, index) => found(dids.length + index))
    dids.push(...(await Promise.all(some)))
    console.error(`Founding: ${dids.length} of ${count} communities`)
  }
  return dids
}
