import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { startWorld } from '../../test/support/world.ts'
import { readSettings, updateSettings } from './settings.ts'

it('lets a client that was given one host and no node outlive that host, and forget it once it is voted out', async () => {
  const world = await startWorld({ hosts: 2 })
  onTestFinished(world.stop)
  const [first, second] = world.urls
  const home = join(world.dir, 'elsewhere')
  const fora = (...args: string[]) => world.fora(args, { env: { FORA_HOME: home } })
  await fora('use', world.did, '--host', `${first}/`)
  await world.json(['post', 'Still here'])
  await world.hosts[0].stop()
  expect(await fora('feed')).toMatchObject({
    stdout: expect.stringContaining('Still here'),
    stderr: expect.stringContaining(`Moved on from ${first}`),
  })

  await world.pass([{ set_seed_hosts: { hosts: [second] } }])
  await world.hosts[1].context.watcher.caughtUp(world.did)
  await fora('feed')
  expect(await fora('feed')).toMatchObject({ status: 0, stderr: '' })
  expect(readSettings(home)).toMatchObject({ hosts: [], seedHosts: [second] })
  updateSettings(home, { community: 'did:fora:another' })
  expect(readSettings(home).seedHosts).toEqual([])
})
