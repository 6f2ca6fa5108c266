import { mkdtempSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { connectChain } from '../../chain-client/chain.ts'
import { discoverChain } from '../../chain-client/nodes/discover.ts'
import { openSender } from '../../chain-client/transactions/sender.ts'
import { fundedMnemonics } from '../../localnet/embedded/accounts.ts'
import { CommunityClient } from '../../member-client/community.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { signMessage } from '../../protocol/message.ts'
import { day } from '../../protocol/time.ts'
import { accessTo, askToFound, foundOn, startServed } from '../support/hosts/served.ts'
import { ForaProcess, run } from '../support/run-fora.ts'

const patience = 30_000

function folder() {
  const dir = mkdtempSync(join(tmpdir(), 'fora-solo-'))
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }))
  return dir
}

async function serve(settings = {}) {
  const served = await startServed(settings)
  onTestFinished(served.stop)
  return served
}

const get = async (url) => (await fetch(url)).json()
const text = async (url) => (await fetch(url)).text()
const fora = (...args) => run(args, { env: { FORA_HOME: folder() } })

describe('a solo chain', () => {
  it('has an id of its own, no account that others know, and takes nothing from outside', async () => {
    const [served, other] = [await serve(), await serve()]
    const { did } = await foundOn(served)
    const config = await discoverChain(`${served.url}/chain`)
    expect(config.id).toMatch(/^fora-solo-[\da-f]{20}$/)
    expect(other.context.soloChain).not.toBe(config.id)
    const chain = connectChain(config)
    onTestFinished(() => chain.close())
    expect(await (await openSender(chain, fundedMnemonics[0])).balance()).toBe(0n)

    const { mnemonic } = served.context.db.prepare('SELECT mnemonic FROM account').get()
    const operator = await openSender(chain, mnemonic)
    await expect(operator.simulate(parseContractDid(did).contract, { settle: {} })).rejects.toThrow(
      'only lets the chain be read',
    )
    const body = JSON.stringify({ id: 1, method: 'broadcast_tx_sync', params: { tx: '' } })
    expect((await (await fetch(config.nodes[0], { method: 'POST', body })).json()).error.data).toContain('only lets')
    const inner = new URL(served.context.chains.get(config.id).config.nodes[0])
    expect((await fetch(inner.origin, { method: 'POST', body })).status).toBe(404)
  })

  it('makes no block and writes nothing while idle, and its host stays healthy', async () => {
    const served = await serve()
    const { did } = await foundOn(served)
    const { log } = served.context.communities.get(did)
    const { height, time } = log.complete
    const written = () => statSync(join(served.dir, 'chain.sqlite-wal')).mtimeMs
    const before = written()
    served.advanceTime(30 * day)
    await vi.waitFor(() => expect(log.complete.time).toBeGreaterThanOrEqual(time + 30 * day), patience)
    expect([log.complete.height, written()]).toEqual([height, before])
    expect(await get(`${served.url}/healthz`)).toMatchObject({ status: 'ok', warnings: [] })
  })

  it('keeps all that was acknowledged through kill -9', async () => {
    const [cwd, env] = [folder(), { FORA_HOME: folder() }]
    const start = async (port) => {
      const process = new ForaProcess(['serve', '--port', `${port}`, '--json'], { cwd, env })
      onTestFinished(() => void process.child.kill('SIGKILL'))
      return { process, ...(await process.ready()) }
    }
    const first = await start(0)
    const { did, url, community, founder, request } = await foundOn(first)
    await community.send(founder, { propose: { title: 'Before the crash' } })
    first.process.child.kill('SIGKILL')
    await first.process.exited

    const second = await start(first.port)
    expect(second.chain).toBe(first.chain)
    expect(await text(`${url}/proposals`)).toContain('Before the crash')
    expect(await askToFound(second, request)).toMatchObject({ did })
    await community.send(founder, { vote: { proposal: 1, choice: 'yes' } })
    expect(community.view().proposal(1).decision.outcome).toBe('passed')
  }, 280_000)

  it('serves a community whose founding the host died too soon to note', async () => {
    const dir = folder()
    const served = await serve({ dir })
    const { did } = await foundOn(served)
    served.context.db.exec('UPDATE foundings SET is_done = 0')
    await served.stop()
    const again = await serve({ dir, founding: 'closed' })
    await expect.poll(() => get(`${again.url}/api/v1/communities`), { timeout: patience }).toMatchObject([{ did }])
  })

  it('is mirrored and backed up, and a mirror notices when the operator goes back to a backup', async () => {
    const [dir, restored, file] = [folder(), join(folder(), 'new'), join(folder(), 'backup.sqlite')]
    const served = await serve({ dir })
    const { did, url, community, founder } = await foundOn(served)
    expect(await fora('backup', file, '--dir', dir)).toMatchObject({ status: 0 })
    await community.send(founder, { propose: { title: 'Unwelcome' } })

    const mirror = await serve({
      founding: 'closed',
      communities: [did],
      chains: [await discoverChain(`${served.url}/chain`)],
    })
    await mirror.ready()
    const documentAt = (host) => text(host.context.communities.get(did).urls.document())
    expect(await documentAt(mirror)).toBe(await documentAt(served))
    expect(await get(`${mirror.url}/healthz`)).toMatchObject({ status: 'ok', warnings: [] })
    const verified = await fora('verify', did, '--rpc', `${served.url}/chain`)
    expect(verified).toMatchObject({ status: 0, stdout: expect.stringContaining('One operator keeps this record') })
    const leave = { to: parseContractDid(did), signer: founder.did, action: { leave: {} }, now: Date.now() }
    await expect(mirror.jobs.payer.submit(did, await signMessage(leave, founder.voter), '')).rejects.toMatchObject({
      kind: 'unavailable',
    })

    await served.stop()
    expect(await fora('restore', file, '--dir', restored)).toMatchObject({ status: 0 })
    const again = await serve({ dir: restored, port: served.port })
    await again.ready()
    expect(await text(`${url}/members`)).toContain('olga')
    expect(again.context.communities.get(did).view().summary.proposals).toBe(0)
    const anew = await CommunityClient.open(accessTo(again), did)
    for (const title of ['Welcome', 'More']) await anew.send(founder, { propose: { title } })
    await vi.waitFor(() => expect(mirror.context.watcher.statusOf(did).failure).toContain('do not chain'), patience)
    expect(mirror.context.communities.get(did).view().proposal(1).title).toBe('Unwelcome')
  })

  it('is examined by the doctor, and never replaced by a new one', async () => {
    const dir = folder()
    const served = await serve({ dir })
    await foundOn(served)
    const doctor = async (...flags) =>
      JSON.parse((await fora('doctor', '--dir', dir, '--json', ...flags)).stdout.split(/\n(?=[[{])/)[0])
    expect(await doctor('--origin', served.url)).toEqual(
      expect.arrayContaining([
        { subject: 'solo chain', verdict: 'ok', detail: expect.stringContaining(`mirrored at ${served.url}/chain`) },
        { subject: 'founding', verdict: 'ok', detail: expect.stringContaining('the code') },
      ]),
    )
    await served.stop()
    rmSync(join(dir, 'chain.sqlite'))
    expect(await doctor()).toContainEqual({
      subject: 'solo chain',
      verdict: 'problem',
      detail: expect.stringContaining('restore'),
    })
    await expect(startServed({ dir })).rejects.toThrow('Put that file back')
  })
})
