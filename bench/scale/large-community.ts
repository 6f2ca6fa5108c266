import { createHash } from 'node:crypto'
import { join } from 'node:path'
import { predictAddress, u64 } from '../../chain-client/deployment/addresses.ts'
import { jsonBytes } from '../../chain-client/nodes/wasm-queries.ts'
import { readCode } from '../../contracts-abi/code.ts'
import type { Change } from '../../contracts-abi/community.ts'
import { fundedAddresses } from '../../localnet/embedded/accounts.ts'
import { Keeper } from '../../localnet/embedded/keeper.ts'
import { type EmbeddedChain, startEmbeddedChain } from '../../localnet/embedded/start.ts'
import { Store } from '../../localnet/embedded/store.ts'
import { type Did, formatForaDid } from '../../protocol/did.ts'
import { encodeMultikey } from '../../protocol/keys.ts'
import { hashEntry, type LogCursor } from '../../protocol/log.ts'
import { instantOf } from '../../protocol/time.ts'
import { foundingOf, votersOf } from '../../test/support/chain/bare-community.ts'

const entriesPerBlock = 10
const ballotsPerProposal = 70

/** Everyone joins, and then they vote: each proposal changes one member's power. */
function* changes(members: number, didOf: (index: number) => Did): Generator<Change> {
  for (let index = 0; index < members; index++) {
    const [member, handle] = [didOf(index), `gardener_${index}`]
    const votingKey = encodeMultikey({ type: 'ed25519', bytes: createHash('sha256').update(handle).digest() })
    yield { kind: 'member_joined', member, handle, votingKey, establishedAt: 0, by: 'member' }
    yield { kind: 'power_changed', member, power: 1, totalPower: index + 1 }
  }
  for (let proposal = 1; ; proposal++) {
    const member = didOf((proposal * 7919) % members)
    const terms = { closesAt: 2 ** 32, totalPower: members, quorum: 0, threshold: 50, changeVote: false }
    const actions = [{ set_power: { member, power: 2 } }]
    yield {
      kind: 'proposal_opened',
      proposal,
      proposer: member,
      title: `Round ${proposal}`,
      text: '',
      actions,
      ...terms,
    }
    const tally = { yes: 0, no: 0, abstain: 0 }
    while (tally.yes++ < ballotsPerProposal) {
      yield {
        kind: 'ballot_cast',
        proposal,
        member: didOf((proposal + tally.yes) % members),
        choice: 'yes',
        power: 1,
        tally,
      }
    }
    yield { kind: 'power_changed', member, power: 2, totalPower: members + proposal }
    yield { kind: 'proposal_decided', proposal, outcome: 'passed', tally }
  }
}

export interface LargeCommunity {
  readonly chain: EmbeddedChain
  readonly did: Did
  /** The height at which the log had so many entries. */
  heightAt(entries: number): number
}

/**
 * The embedded chain with a community of any size. The real contract serves its log, but the entries are written
 * straight into its storage, since signing and judging a million messages would take an hour.
 */
export async function startLargeCommunity(dir: string, members: number, entries: number): Promise<LargeCommunity> {
  const first = await startEmbeddedChain({ dir })
  await first.stop()
  const store = new Store(join(dir, 'embedded.sqlite'))
  const keeper = new Keeper(store, first.config.id)
  const [sender, salt] = [fundedAddresses[0] as string, u64(1)]
  const { id: codeId, checksum } = keeper.storeCode(sender, readCode('community'))
  const contract = predictAddress(checksum, sender, salt)
  const msg = jsonBytes(foundingOf(votersOf(1)))
  keeper.instantiate({ sender, msg, funds: [], codeId, label: 'large', salt, admin: contract })
  const did = formatForaDid({ chain: keeper.chainId, contract })
  const didOf = (index: number): Did => `${did}:${createHash('sha256').update(`${index}`).digest('hex').slice(0, 40)}`
  const start = keeper.header.height + 1

  store.atomically(() => {
    const head = store.table<LogCursor>(contract)
    let { seq, hash } = head.get('log_head') as LogCursor
    const time = instantOf(keeper.header.timeMs)
    for (const change of changes(members, didOf)) {
      if (seq >= entries) break
      const text = JSON.stringify({ v: 1, seq: ++seq, height: start + Math.floor(seq / entriesPerBlock), time, change })
      hash = hashEntry(hash, text)
      store.put(contract, Buffer.concat([Buffer.from('\0\x03log'), u64(seq)]), Buffer.from(text))
    }
    head.put('log_head', { seq, hash })
    while (keeper.header.height <= start + entries / entriesPerBlock) keeper.beginBlock(0)
  })
  store.close()
  return { chain: await startEmbeddedChain({ dir }), did, heightAt: (seq) => start + Math.floor(seq / entriesPerBlock) }
}
