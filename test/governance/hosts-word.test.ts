// The command knows no node, and the first host says "accepted" without sending anything.
import { afterAll, beforeAll, expect, it } from 'vitest'
import { updateSettings } from '../../member-client/home/settings.ts'
import { type HostProxy, startHostProxy } from '../support/hosts/host-proxy.ts'
import { startWorld, type World } from '../support/world.ts'

let world: World
let liar: HostProxy
let proposal: string
beforeAll(async () => {
  world = await startWorld({ seeds: 0, parameters: { closeEarly: false } })
  updateSettings(world.home, { chains: [] })
  proposal = `${(await world.community.send(world.members.alice, { propose: { title: 'Gates' } })).proposal}`
  await world.settled()
  liar = await startHostProxy(world.urls[0])
  const { height } = world.community.complete
  liar.meddle = async (path, honest) => (path.endsWith('/messages') ? Response.json({ height }) : honest())
})
afterAll(async () => {
  await liar.close()
  await world.stop()
})

const vote = (voter, ...hosts) =>
  world.fora(['vote', proposal, 'yes', '--as', voter, ...hosts.flatMap((host) => ['--host', host])])

it('with no other host, the ballot is not said to count', async () => {
  const { status, stdout, stderr } = await vote('alice', liar.origin)
  expect([status, stdout]).toEqual([1, ''])
  expect(stderr).toContain(`${liar.origin} said that your ballot was accepted, but it is not in the log`)
})

it('with another host, the ballot goes through that one, and the first is named', async () => {
  const { stdout, stderr } = await vote('bob', liar.origin, world.urls[0])
  expect(stdout).toContain(`By the word of ${world.urls[0]}, your ballot counts`)
  expect(stderr).toContain(`Moved on from ${liar.origin}. It claimed to have sent the message`)
  await world.community.refresh()
  expect(world.community.view().ballots(Number(proposal))).toMatchObject([{ member: world.members.bob.did }])
})

it('two hosts that agree are both named, and there is no warning', async () => {
  liar.meddle = (_, honest) => honest()
  const { stdout, stderr } = await vote('carol', liar.origin, world.urls[0])
  expect([stdout.split(', your ballot')[0], stderr]).toEqual([`By the word of ${liar.origin} and ${world.urls[0]}`, ''])
})
