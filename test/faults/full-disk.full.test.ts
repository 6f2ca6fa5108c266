import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { writePost } from '../support/hosts/posting.ts'
import { expectNothingLostOrDoubled } from './audit.ts'
import { progress, startBusyCommunity } from './community.ts'
import { startFollower } from './follower.ts'
import { smallDisk } from './small-disk.ts'

it.each([
  ['a full disk', true],
  ['a limit on the size of files', false],
])('answers 503 under %s, goes on reading, loses nothing and recovers', async (_, mayMount) => {
  const { world, idle, loadOn } = await startBusyCommunity(1)
  const dir = join(world.dir, 'small-disk')
  const disk = smallDisk(dir, mayMount)
  onTestFinished(() => void disk.remove())
  let host = await world.spawnHost(0, { dir })
  const follower = await startFollower(host.url)
  onTestFinished(follower.close)
  const load = loadOn([host.url])
  const refused = await writePost(world.did, idle, 'Sent while the disk is full')

  const expectReadOnly = async () => {
    await expect
      .poll(async () => (await refused.sendTo(host.url)).json(), { timeout: 60_000 })
      .toMatchObject({ status: 503, code: 'storage_failed', detail: expect.stringContaining('disk') })
    for (const path of [
      '/c/garden',
      `/api/v1/communities/${world.did}/feed`,
      `/1.0/identifiers/${world.did}`,
      '/metrics',
    ]) {
      expect((await fetch(host.url + path, { headers: { accept: 'text/html,*/*' } })).status, path).toBe(200)
    }
  }
  for (const restarts of disk.isMounted ? [false, true] : [false]) {
    await progress(load)
    disk.fill(host.child.pid as number)
    await expectReadOnly()
    await world.community.send(idle, { propose: { title: 'Made while the disk is full' } })
    await expect.poll(async () => (await fetch(`${host.url}/healthz`)).text(), { timeout: 60_000 }).toMatch(/disk/)
    if (restarts) {
      await host.stop('SIGKILL')
      host = await world.spawnHost(0, { dir })
      await expectReadOnly()
    }
    disk.free(host.child.pid as number)
  }
  await progress(load)
  expect((await refused.sendTo(host.url)).ok).toBe(true)
  await load.finish()
  load.posts.push({ id: refused.id, host: host.url })
  await expectNothingLostOrDoubled(world, load, [host.url], [follower])
  expect(await host.stop()).toBe(0)
})
