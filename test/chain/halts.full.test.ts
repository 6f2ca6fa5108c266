// Of two validators one stops, which halts the chain and leaves the other's node up.
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { ChainNode } from '../../chain-client/nodes/node.ts'
import { startWasmd, type WasmdChain } from '../../localnet/wasmd/start.ts'
import { updateSettings } from '../../member-client/home/settings.ts'
import { startScriptedPeer } from '../support/fediverse/scripted-peer.ts'
import { startWorld, type World } from '../support/world.ts'

const patiently = { timeout: 60_000, interval: 100 }
const maxBlockAge = 4

describe.each(['current', 'older'] as const)('a chain that has stopped, on the %s wasmd', (release) => {
  let local: WasmdChain
  let world: World
  let node: ChainNode
  let decidedAt: number
  let document: string
  let last: string

  const resolve = async (host: string, query = '', accept = 'application/did') =>
    fetch(`${host}/1.0/identifiers/${world.did}${query}`, { headers: { accept } })
  const newHome = (...chains) => {
    const home = mkdtempSync(join(tmpdir(), 'fora-home-'))
    onTestFinished(() => rmSync(home, { recursive: true }))
    updateSettings(home, { chains })
    return { env: { FORA_HOME: home } }
  }
  const lastHeight = () => Number.parseInt(last, 10)

  beforeAll(async () => {
    local = await startWasmd({ validators: 2, blockMs: 300, release })
    const config = { ...local.config, nodes: local.config.nodes.slice(0, 1), maxBlockAge, timeoutMs: 3000 }
    world = await startWorld({ chain: { ...local, config } })
    node = new ChainNode(world.rpc, 5000)
    decidedAt = (await world.pass([{ block_domain: { domain: 'spam.example' } }]))?.decision?.height as number
    await world.settled()
    document = await (await resolve(world.urls[0], `?versionId=${decidedAt}`)).text()
    await local.validators[1].stop()
    await vi.waitUntil(async () => Date.now() / 1000 - (await node.latest()).time > maxBlockAge + 2, patiently)
    last = (await world.json(['checkpoint'])).checkpoint
  })

  afterAll(async () => {
    await world?.stop()
    await local?.stop()
  })

  it('is still verified and resolved, and each result says how old it is', async () => {
    const verified = await world.fora(['verify'])
    expect(verified.stdout).toMatch(/ago:[\s\S]*Proved from your checkpoint/)
    expect(await world.json(['verify'])).toMatchObject({ trust: 'proved', height: lastHeight() - 1, decisions: 1 })
    const resolved = await world.fora(['resolve', world.did, '--height', `${decidedAt}`])
    expect(resolved.stdout).toBe(document)
    expect(resolved.stderr).toMatch(new RegExp(`as of block ${lastHeight() - 1}, .* old: the chain has stopped`))

    expect((await resolve(world.urls[0], `?versionId=${lastHeight() + 1}`)).status).toBe(404)
    const { didResolutionMetadata } = await (await resolve(world.urls[0], '', 'application/did-resolution')).json()
    expect(didResolutionMetadata).toMatchObject({ trust: 'proved', blockHeight: lastHeight() - 1 })
    expect(Date.now() - Date.parse(didResolutionMetadata.blockTime)).toBeGreaterThan(maxBlockAge * 1000)
  })

  it('still takes posts, and tells the fediverse of them', async () => {
    const peer = await startScriptedPeer()
    onTestFinished(peer.close)
    const group = `${world.urls[0]}/c/garden`
    await peer.account('reader').send(`${group}/inbox`, { type: 'Follow', object: group })
    await world.json(['post', 'Written during the halt'])
    await vi.waitFor(() => expect(JSON.stringify(peer.delivered)).toContain('Written during the halt'), patiently)
  })

  it.each([[[]], [['--account', 'home/account.txt']]])('says that a ballot was not sent, with %j', async (flags) => {
    const { stderr, status } = await world.fora(['propose', '--title', 'Not now', '--yes', ...flags])
    expect([status, stderr]).toEqual([1, expect.stringMatching(/has stopped: its last block.*Nothing was sent/)])
  })

  it('is proved by its last block after the trusting period, from a node that says it is catching up', async () => {
    await local.validators[0].stop()
    local.validators[0].start().catch(() => {})
    await vi.waitFor(async () => expect((await node.status()).catchingUp).toBe(true), patiently)
    const lapsed = { ...world.chain.config, trustingPeriod: 2 }
    const home = newHome(lapsed)
    expect((await world.fora(['verify', world.did], home)).stderr).toMatch(/has expired.*`fora checkpoint`/)
    expect((await world.fora(['checkpoint', '--save'], home)).stderr).toContain('the chain has stopped')
    expect(await world.json(['verify', world.did], home)).toMatchObject({ trust: 'proved', decisions: 1 })
    const host = await world.startHost(1, { chains: [{ ...lapsed, checkpoint: last }] })
    expect(await (await resolve(host.url, `?versionId=${decidedAt}`)).text()).toBe(document)
    await host.stop()
  })

  it('is taken from other hosts with no node at all, also at second hand and after their restart', async () => {
    await local.stop()
    await world.hosts[0].stop()
    const first = await world.startHost(0)
    for (const checkpoint of [local.config.checkpoint, last]) {
      const flags = ['--host', first.url, '--checkpoint', checkpoint]
      const verified = await world.json(['verify', world.did, ...flags], newHome())
      expect(verified).toMatchObject({ trust: 'proved', height: lastHeight() - 1, decisions: 1 })
      const past = await world.fora(['resolve', world.did, '--height', `${decidedAt}`, ...flags], newHome())
      expect(past.stdout).toBe(document)
    }
    await world.json(['post', 'Written with every node gone'])

    const mirrored = { chains: [{ ...local.config, nodes: [], checkpoint: last, trustingPeriod: 2 }] }
    const second = await world.startHost(2, { ...mirrored, peers: [first.url] })
    const feed = async () => (await fetch(`${second.url}/api/v1/communities/${world.did}/feed`)).text()
    await vi.waitFor(async () => expect(await feed()).toContain('Written with every node gone'), patiently)
    await Promise.all([first.stop(), second.stop()])
    const again = await world.startHost(2, mirrored)
    const third = await world.startHost(3, { ...mirrored, peers: [again.url] })
    expect(await (await resolve(third.url, `?versionId=${decidedAt}`)).text()).toBe(document)
    expect(third.context.communities.get(world.did).log.complete?.trust).toBe('proved')
  })

  it('is not taken from a host that changes an entry, or from a checkpoint that is not its own', async () => {
    const honest = world.urls[3]
    const liar = await startLyingHost(honest)
    const codeOf = async (...flags) =>
      JSON.parse((await world.fora(['verify', world.did, '--json', ...flags], newHome())).stdout).error?.code
    expect(await codeOf('--host', liar, '--checkpoint', last)).toBe('changed_entry')
    expect(await codeOf('--host', liar, '--host', honest, '--checkpoint', last)).toBeUndefined()
    expect(await codeOf('--host', honest, '--checkpoint', `${lastHeight()}:${'AB'.repeat(32)}`)).toBe(
      'other_checkpoint',
    )
  })
})

async function startLyingHost(honest: string) {
  const server = createServer(async (request, response) => {
    const text = await (await fetch(honest + request.url)).text()
    response.end(text.replace('spam.example', 'good.example'))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return `http://127.0.0.1:${server.address().port}`
}
