import { expect, it, onTestFinished } from 'vitest'
import { migrateByVote } from '../support/chain/migration-story.ts'
import { startWorld, type WorldOptions } from '../support/world.ts'

async function worldOf(options?: WorldOptions) {
  const world = await startWorld(options)
  onTestFinished(world.stop)
  return world
}

it('the members vote out the only seed host, which will not relay it, and the DID stays the same', async () => {
  const world = await worldOf({ config: { gasPerMember: 0 } })
  const [old, next] = world.urls
  const before = await world.json(['resolve'])
  const propose = ['propose', '--title', 'A new home', '--seed-host', next]
  expect(await world.fora(propose)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('pay yourself with --rpc'),
  })

  const { proposal } = await world.json([...propose, '--rpc', world.rpc])
  await world.json(['vote', `${proposal}`, 'yes', '--rpc', world.rpc])
  await world.hosts[0].stop()
  const { height, outcome } = await world.json(['vote', `${proposal}`, 'yes', '--as', 'bob', '--rpc', world.rpc])
  expect(outcome).toBe('passed')

  await world.startHost(1, { gasPerMember: 10_000_000 })
  const after = await (
    await fetch(`${next}/1.0/identifiers/${world.did}`, { headers: { accept: 'application/did' } })
  ).json()
  expect([before, after]).toMatchObject(
    [old, next].map((serviceEndpoint) => ({ id: world.did, service: [{ serviceEndpoint }] })),
  )
  expect(after.members).toEqual(before.members)
  expect(await world.json(['resolve', '--height', `${height - 1}`])).toEqual(before)
  // With nothing changed on their own machine, a member's next message goes through the new host.
  expect(await world.fora(['propose', '--title', 'Settling in'])).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining(old),
  })
})

it('the members migrate the contract, its founder cannot, and every earlier height stays the same', async () => {
  await migrateByVote(await worldOf())
})
