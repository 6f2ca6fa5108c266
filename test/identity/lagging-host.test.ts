// Host 1 never polls by itself, so it is behind whatever has just happened on the chain.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { deviceKeys, generateSecrets, identityOf, openDevice } from '../../member-client/identity.ts'
import { updateIdentity } from '../../member-client/identity-changes.ts'
import { recoveryKey } from '../../member-client/recovery.ts'
import { withDevice } from '../../protocol/identity/edits.ts'
import { signObject } from '../../protocol/objects/signed-object.ts'
import { signRequest } from '../../protocol/requests/signed-request.ts'
import { startWorld, type World } from '../support/world.ts'

let world: World
beforeAll(async () => {
  world = await startWorld({ hosts: 0, seeds: 0, config: { gasPerMember: 10 ** 9 } })
  await world.startHost(1, { pollMs: 3_600_000 })
  writeFileSync(join(world.dir, 'leeks.png'), Buffer.from('89504e470d0a1a0a01', 'hex'))
})
afterAll(() => world.stop())

const direct = (...args: string[]) => world.json([...args, '--account', join(world.home, 'account.txt')])
const there = (...args: string[]) => world.fora([...args, '--host', world.urls[1]])
const url = (path: string) => `${world.urls[1]}/api/v1/communities/${world.did}/${path}`

async function newDevice({ did, secrets }) {
  await world.hosts[1].jobs.resolver.member(did)
  const device = await openDevice(generateSecrets())
  const change = (document) => withDevice(document, deviceKeys('phone', device))
  await updateIdentity(world.founding.access, did, recoveryKey(secrets.phrase), { change })
  expect((await world.hosts[1].jobs.resolver.member(did)).authentication).not.toContain(device.device.publicKey)
  return identityOf(did, device)
}

it('takes a request from a device that was only just added, and none from one that never was', async () => {
  const ask = async (identity) => {
    const headers = await signRequest({ method: 'GET', url: url('inbox') }, identity, Date.now())
    return (await fetch(url('inbox'), { headers })).status
  }
  const { alice } = world.members
  expect(await ask(await newDevice(alice))).toBe(200)
  expect(await ask(identityOf(alice.did, await openDevice(generateSecrets())))).toBe(401)
})

it('takes a post by such a device from a peer', async () => {
  const { did: author, device } = await newDevice(world.members.bob)
  const draft = { author, community: world.did, published: Date.now(), statement: { kind: 'post', text: 'Hi' } }
  const body = JSON.stringify({ objects: [(await signObject(draft, device)).activity] })
  const headers = { 'content-type': 'application/json' }
  const answer = await fetch(url('replication/objects'), { method: 'POST', headers, body })
  expect((await answer.json()).outcomes).toMatchObject([{ state: 'stored' }])
})

it('lets a member do at once what the chain has only just allowed', async () => {
  const held = () => world.hosts[1].context.communities.get(world.did).view()
  const admit = async (handle: string) => {
    const { did } = await world.createMember(handle)
    await direct('join', '--as', handle)
    await direct('admit', handle)
    expect(held().member(did)).toBeUndefined()
  }
  const done = { status: 0, stderr: '' }
  await admit('dave')
  expect(await there('post', 'Look', '--image', 'leeks.png', '--alt', 'A leek', '--as', 'dave')).toMatchObject(done)
  await admit('erin')
  expect(await there('dm', 'erin', 'Welcome')).toMatchObject(done)

  await direct('ban', 'carol', '--reason', 'Spam', '--as', 'bob')
  await world.hosts[1].context.watcher.caughtUp(world.did)
  await direct('unban', 'carol', '--as', 'bob')
  expect(held().member(world.members.carol.did).status).toBe('banned')
  expect(await there('post', 'Back', '--as', 'carol')).toMatchObject(done)
})
