import { join } from 'node:path'
import { expect, it, onTestFinished, vi } from 'vitest'
import { parseContractDid } from '../../protocol/did.ts'
import { signMessage } from '../../protocol/message.ts'
import { progress, startBusyCommunity } from '../faults/community.ts'
import { hangUp, startNodeProxy } from '../support/chain/node-proxy.ts'
import { feedIds } from '../support/hosts/posting.ts'
import { ForaProcess } from '../support/run-fora.ts'

const patiently = { timeout: 60_000 }

it('a host is backed up under writes, and restored with its posts and keys', async () => {
  const { world, loadOn } = await startBusyCommunity(1)
  const host = await world.spawnHost(0)
  const actor = async () => (await (await fetch(`${host.url}/c/garden`)).json()).publicKey.publicKeyPem
  const key = await actor()
  const load = loadOn([host.url])
  await progress(load)
  const before = load.posts.map(({ id }) => id)
  const backup = join(world.dir, 'backup.sqlite')
  const ran = await new ForaProcess(['backup', backup, '--config', join(world.dir, 'host-0.json')]).result()
  expect(ran).toMatchObject({ status: 0, stdout: expect.stringContaining('private keys') })
  await progress(load)
  await load.finish()

  const second = await new ForaProcess(['host', '--config', join(world.dir, 'host-0.json'), '--port', '0']).result()
  expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining('already running') })
  expect(await host.stop()).toBe(0)

  const { dir } = await world.json(['restore', backup, '--dir', 'restored'])
  const restored = await world.spawnHost(0, { dir })
  expect(await feedIds(restored.url, world.did)).toEqual(expect.arrayContaining(before))
  expect(await actor()).toBe(key)
  await world.community.refresh()
  const entries = async () => (await (await fetch(`${restored.url}/healthz`)).json()).logs[0].entries
  await expect.poll(entries, patiently).toBe(world.community.entries.length)
})

it('a host answers a ballot under way before it stops, and starts again while its node is down', async () => {
  const { world, idle } = await startBusyCommunity(0)
  const node = await startNodeProxy(world.rpc)
  onTestFinished(node.close)
  const { dir, accountFile } = world.hostConfig(0)
  const env = { FORA_HOME: join(world.dir, 'no-home'), FORA_RPC: node.url, FORA_DIR: dir, FORA_PORT: '0' }
  const start = async () => {
    const host = new ForaProcess(['host', world.did, '--account', accountFile as string, '--json'], { env })
    onTestFinished(() => void host.stop('SIGKILL'))
    return Object.assign(host, { url: (await host.ready()).url })
  }
  const host = await start()
  await vi.waitUntil(async () => (await fetch(`${host.url}/healthz`)).ok, patiently)

  node.intercept = async ({ method }, forward) => {
    if (method.startsWith('broadcast')) {
      host.child.kill('SIGTERM')
      await vi.waitUntil(() => host.stderr.includes('"stopping"'), patiently)
    }
    return forward()
  }
  const action = { vote: { proposal: 1, choice: 'yes', hash: world.community.view().proposal(1)?.hash } }
  const ballot = await signMessage(
    { to: parseContractDid(world.did), signer: idle.did, action, now: Date.now() },
    idle.voter,
  )
  const request = { method: 'POST', body: JSON.stringify(ballot), headers: { 'content-type': 'application/json' } }
  const receipt = await (await fetch(`${host.url}/api/v1/contracts/${world.did}/messages`, request)).json()
  expect(receipt).toMatchObject({ height: expect.any(Number) })
  expect(await host.exited).toBe(0)
  const lines = host.stderr.trim().split('\n')
  expect(lines.map((line) => JSON.parse(line)).at(-1)).toMatchObject({ level: 'info', msg: 'stopped' })

  node.intercept = () => hangUp
  const again = await start()
  const document = await fetch(`${again.url}/1.0/identifiers/${world.did}?versionId=${receipt.height}`)
  expect(document.status).toBe(200)
})
