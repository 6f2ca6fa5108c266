import { MsgMigrateContract, MsgUpdateAdmin } from 'cosmjs-types/cosmwasm/wasm/v1/tx'
import { expect } from 'vitest'
import { storeCode } from '../../../chain-client/deployment/code.ts'
import { jsonBytes } from '../../../chain-client/nodes/wasm-queries.ts'
import { pack } from '../../../chain-client/transactions/sender.ts'
import { fundedAddresses } from '../../../localnet/embedded/accounts.ts'
import { parseContractDid } from '../../../protocol/did.ts'
import type { World } from '../world.ts'
import { nextRelease, releaseThatCannotMigrate } from './releases.ts'

export async function migrateByVote(world: World): Promise<void> {
  const { sender: founder } = world.founding
  const { contract } = parseContractDid(world.did)
  const runs = async () => (await founder.chain.contractInfo(contract))?.codeId
  const original = await runs()
  await world.pass([{ set_rules: { rules: ['Shut the gate.'] } }])
  const heights = [...new Set(world.community.entries.map(({ height }) => height))]
  const resolveAll = async (host: string) => {
    const fromHost = (height) =>
      fetch(`${host}/1.0/identifiers/${encodeURIComponent(`${world.did}?versionId=${height}`)}`, {
        headers: { accept: 'application/did' },
      })
    const fromNode = (height) => world.fora(['resolve', '--height', `${height}`, '--rpc', world.rpc])
    return Promise.all(
      heights.flatMap((height) => [
        fromHost(height).then((answer) => answer.text()),
        fromNode(height).then(({ stdout }) => stdout),
      ]),
    )
  }
  await world.settled()
  const before = await resolveAll(world.urls[0])
  expect(before.map((text) => JSON.parse(text).id)).toEqual(before.map(() => world.did))

  const next = await storeCode(founder, nextRelease())
  const asFounder = { sender: founder.address, contract }
  for (const message of [
    pack(MsgMigrateContract, { ...asFounder, codeId: BigInt(next.codeId), msg: jsonBytes({}) }),
    pack(MsgUpdateAdmin, { ...asFounder, newAdmin: fundedAddresses[1] }),
  ]) {
    await expect(founder.send(message)).rejects.toThrow(/unauthorized/)
  }
  const broken = await storeCode(founder, releaseThatCannotMigrate())
  const failed = await world.pass([{ set_rules: { rules: [] } }, { migrate: broken }])
  expect([(await world.outlastNotice(failed.id))?.outcome, await runs()]).toEqual(['failed', original])
  expect(world.community.view().settings.rules).toEqual(['Shut the gate.'])

  const passed = await world.pass([{ migrate: next }])
  expect([passed?.decision?.outcome, await runs()]).toEqual(['passed', original])
  expect([(await world.outlastNotice(passed.id))?.outcome, await runs()]).toEqual(['applied', next.codeId])
  expect((await world.pass([{ set_rules: { rules: [] } }]))?.decision?.outcome).toBe('passed')

  await world.startHost(1)
  await world.settled()
  for (const host of world.urls.slice(0, 2)) expect(await resolveAll(host)).toEqual(before)
}
