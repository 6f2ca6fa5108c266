import { describe, expect, it } from 'vitest'
import { jsonBytes } from '../../chain-client/nodes/wasm-queries.ts'
import { fundedAddresses } from '../../localnet/embedded/accounts.ts'
import { firstRelease, nextRelease, releaseThatCannotMigrate } from '../support/chain/releases.ts'
import { ana, SandboxCommunity } from '../support/chain/sandbox-community.ts'

const founder = fundedAddresses[0]
const rules = { set_rules: { rules: ['Be kind'] } }

async function withCode(wasm: Uint8Array) {
  const community = await SandboxCommunity.found()
  const { keeper } = community.sandbox
  const { id: codeId, checksum } = keeper.storeCode(founder, wasm)
  const migrateAs = (sender) => () =>
    keeper.migrate({ sender, contract: community.address, codeId, msg: jsonBytes({}) })
  return { community, migrate: { codeId, checksum }, migrateAs, runs: () => keeper.contract(community.address).codeId }
}

describe('migrating', () => {
  it('takes a vote, and the vote cannot be used again', async () => {
    const { community, migrate, migrateAs, runs } = await withCode(nextRelease())
    expect(migrateAs(founder)).toThrow('unauthorized')
    expect(migrateAs(community.address)).toThrow('[forbidden] migrate:')
    const { id } = await community.enact([rules, { migrate }])
    expect(runs()).toBe(migrate.codeId)
    expect(community.view().summary.code).toEqual({ id: migrate.codeId, checksum: migrate.checksum })
    expect(community.view().settings.rules).toEqual(['Be kind'])
    expect(migrateAs(community.address)).toThrow('[forbidden] migrate:')
    expect(() => community.execute({ close: { proposal: id } })).toThrow('[closed]')
  })

  it('to code that cannot take over undoes the whole proposal, and holds nothing up', async () => {
    const { community, migrate, runs } = await withCode(releaseThatCannotMigrate())
    expect((await community.enact([rules, { migrate }])).decision).toMatchObject({
      outcome: 'passed',
      enactment: { outcome: 'failed', reason: expect.stringContaining('migration') },
    })
    expect([runs(), community.view().settings.rules]).toEqual([1, []])
    await community.pass([rules])
  })

  it('back to the first version is refused', async () => {
    const { community, migrate } = await withCode(firstRelease('community'))
    expect(await community.refusal(ana, { propose: { title: 'Back', actions: [{ migrate }] } })).toMatch(
      /^\[downgrade\]/,
    )
  })
})
