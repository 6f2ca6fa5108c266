import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { MsgInstantiateContract2 } from 'cosmjs-types/cosmwasm/wasm/v1/tx'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { connectChain } from '../../chain-client/chain.ts'
import { predictAddress } from '../../chain-client/deployment/addresses.ts'
import { instantiate, storeCode } from '../../chain-client/deployment/code.ts'
import { jsonBytes } from '../../chain-client/nodes/wasm-queries.ts'
import { fetchHeader } from '../../chain-client/proofs/fetch-block.ts'
import { blockOf } from '../../chain-client/proofs/light-block.ts'
import { pack } from '../../chain-client/transactions/sender.ts'
import { readCode } from '../../contracts-abi/code.ts'
import { startWasmd, type WasmdChain } from '../../localnet/wasmd/start.ts'
import { updateSettings } from '../../member-client/home/settings.ts'
import { communityDocument } from '../../protocol/community/document.ts'
import { type BareCommunity, entriesOf, foundBareCommunity, foundingOf } from '../support/chain/bare-community.ts'
import { startNodeProxy } from '../support/chain/node-proxy.ts'
import { type BareHost, startBareHost } from '../support/hosts/bare-host.ts'
import { run } from '../support/run-fora.ts'
import * as lies from './lies.ts'
import { survivesWatchersTroubles } from './troubles.ts'

const patiently = { timeout: 90_000, interval: 50 }

// One real node serves every test here. It keeps only its last states, and indexes no transactions.
let local: WasmdChain
let community: BareCommunity
let other: BareCommunity
let firstHost: BareHost
/** What the first host resolved at each height, asked while that height was its latest. */
const witnessed = new Map<number, string>()

const hostWith = (chain) =>
  startBareHost(community.did, { chains: [{ ...local.config, ...chain }], mnemonic: local.mnemonics[2] })

async function ownHost(chain = {}) {
  const host = await hostWith(chain)
  onTestFinished(host.stop)
  return host
}

async function ownProxy(intercept) {
  const proxy = await startNodeProxy(local.config.nodes[0], intercept)
  onTestFinished(proxy.close)
  return proxy
}

const resolve = (host, query = '', accept = 'application/did') =>
  fetch(`${host.url}/1.0/identifiers/${encodeURIComponent(community.did)}${query}`, { headers: { accept } })

async function pass(title, actions) {
  const { proposal } = await firstHost.submit(await community.sign(0, { propose: { title, actions } }))
  await Promise.all((await community.ballots(proposal, 3)).map(firstHost.submit))
  return proposal
}

beforeAll(async () => {
  local = await startWasmd({ pruning: true, indexing: false, blockMs: 200 })
  community = await foundBareCommunity(local)
  other = await foundBareCommunity(local, 1)
  firstHost = await hostWith({})
  firstHost.context.events.on('log', () => {
    const { log, view } = firstHost.community()
    witnessed.set(log.complete.height, communityDocument(view()))
  })
  await firstHost.ready()
  await pass('Be kind', [{ set_rules: { rules: ['Be kind.'] } }])
  await pass('Block spam', [{ block_domain: { domain: 'spam.example' } }])
})

afterAll(async () => {
  await firstHost?.stop()
  await local?.stop()
})

describe('a lying node', () => {
  const checkpointHeight = () => Number.parseInt(local.config.checkpoint, 10)

  it.each([
    ['a changed entry', 'changed_entry', () => lies.changingBallots],
    ['a hidden last entry', 'hidden_entry', (log) => lies.servingLog(log.slice(0, -1).map(({ text }) => text))],
    ['a forged head', 'forged_head', (log) => lies.servingLog(lies.withInventedEntry(log))],
    ['a forged proof of the head', 'forged_value', (log) => lies.forgingProofOf(log.at(-1))],
    [
      'a proof for another contract',
      'proof_for_another_key',
      () => lies.provingInstead(community.address, other.address),
    ],
    ['too few signatures', 'too_few_signatures', () => lies.editingSignatures(() => [lies.absent])],
    ['repeated signatures', 'repeated_signature', () => lies.editingSignatures(([one]) => [one, one])],
  ])('is caught with %s, and the host moves to an honest one', async (_, code, lieAbout) => {
    const log = await entriesOf(community.chain, community.address)
    const liar = await ownProxy(lieAbout(log))
    const host = await ownHost({ nodes: [liar.url, local.config.nodes[0]] })
    await host.ready()
    expect(host.warnings).toContainEqual(expect.objectContaining({ node: liar.url, code }))
    expect(host.texts()).toEqual(log.map(({ text }) => text))
    expect(host.community().log.complete.trust).toBe('proved')
    expect(host.context.chains.all[0].nodes.inOrder()[0].name).toBe(local.config.nodes[0])
  })

  it('is caught passing off a height that the host has gone beyond', async () => {
    const liar = await ownProxy(undefined)
    const host = await ownHost({ nodes: [liar.url, local.config.nodes[0]] })
    await host.ready()
    liar.intercept = lies.stuckAt(checkpointHeight() + 1)
    await firstHost.submit(await community.sign(4, { replace_key: { key: community.voters[4].key.publicKey } }))
    await host.context.watcher.reached(community.did, firstHost.community().log.complete.height)
    expect(host.warnings).toContainEqual(expect.objectContaining({ node: liar.url, code: 'stale_height' }))
  })

  it('is caught passing off an old height to a host that knows no later one', async () => {
    const stuck = blockOf(await community.chain.nodes.use((node) => fetchHeader(node, checkpointHeight() + 1)))
    const maxBlockAge = 20
    await vi.waitUntil(() => Date.now() / 1000 > stuck.time + maxBlockAge + 2, patiently)
    const liar = await ownProxy(lies.stuckAt(stuck.height))
    const host = await ownHost({ nodes: [liar.url, local.config.nodes[0]], maxBlockAge })
    await host.ready()
    expect(host.warnings).toContainEqual(expect.objectContaining({ node: liar.url, code: 'stale_height' }))
  })

  it('gets nothing served when it is the only one', async () => {
    const host = await ownHost({ nodes: [(await ownProxy(lies.changingBallots)).url] })
    await vi.waitFor(
      () => expect(host.context.watcher.status()[0].failure).toMatch(/changed one of log entries/),
      patiently,
    )
    expect(host.context.watcher.status()[0].entries).toBe(0)
    expect(host.context.communities.all()).toEqual([])
  })

  it('cannot lean on an expired checkpoint', async () => {
    const host = await ownHost({ trustingPeriod: 1 })
    await vi.waitFor(
      () => expect(host.context.watcher.status()[0].failure).toMatch(/checkpoint .* has expired/),
      patiently,
    )
    expect(host.context.communities.all()).toEqual([])
  })

  it('cannot vouch for a contract that someone else can replace', async () => {
    const { sender, chain, voters } = community
    const code = await storeCode(sender, readCode('community'))
    const salt = Uint8Array.of(1)
    const own = { sender: sender.address, admin: sender.address, codeId: BigInt(code.codeId), label: 'Back door' }
    await sender.send(
      pack(MsgInstantiateContract2, { ...own, msg: jsonBytes(foundingOf(voters)), funds: [], salt, fixMsg: false }),
    )
    const address = predictAddress(code.checksum, sender.address, salt)
    await expect(entriesOf(chain, address)).rejects.toMatchObject({ code: 'foreign_admin' })
  })

  it('cannot vouch for unknown code, unless the settings accept it', async () => {
    // An empty custom section changes the checksum and nothing else.
    const code = await storeCode(community.sender, Buffer.concat([readCode('community'), Buffer.of(0, 2, 1, 120)]))
    const wanted = { code, salt: Uint8Array.of(2), label: 'Other code', admin: 'itself' }
    const { address } = await instantiate(community.sender, { ...wanted, message: foundingOf(community.voters) })
    await expect(entriesOf(community.chain, address)).rejects.toMatchObject({ code: 'unknown_code' })
    const accepting = connectChain({ ...local.config, acceptedCode: [code.checksum] })
    expect((await entriesOf(accepting, address))[0].change.kind).toBe('founded')
  })
})

describe('a node that prunes and has no index', () => {
  it('lets a new host resolve every height since the founding', async () => {
    const { founded } = firstHost.community().view().summary
    const [node] = community.chain.nodes.inOrder()
    const old = { path: '/store/wasm/key', data: '0400', height: `${founded.height}`, prove: true }
    await vi.waitFor(async () => expect((await node.call('abci_query', old)).response.code).not.toBe(0), patiently)
    await expect(node.call('tx_search', { query: 'tx.height>0' })).rejects.toThrow(/indexing is disabled/)

    const host = await ownHost()
    await host.ready()
    const documents = new Set<string>()
    for (let height = founded.height; height <= Math.max(...witnessed.keys()); height++) {
      const response = await resolve(host, `?versionId=${height}`)
      const document = await response.text()
      expect([height, response.status]).toEqual([height, 200])
      expect(document).toBe(witnessed.get(height) ?? communityDocument(firstHost.community().view(height)))
      documents.add(document)
    }
    expect(documents.size).toBeGreaterThanOrEqual(4)
  })

  it.each([
    ['proved', () => local.config.checkpoint],
    ['first-use', () => 'first-use'],
    ['trusted-node', () => undefined],
  ])('has a result called %s in its metadata', async (trust, checkpoint) => {
    const host = await ownHost({ checkpoint: checkpoint() })
    await host.ready()
    const { didResolutionMetadata } = await (await resolve(host, '', 'application/did-resolution')).json()
    expect(didResolutionMetadata).toMatchObject({ trust })
  })
})

describe('fora verify', () => {
  function homeWith(...chains) {
    const home = mkdtempSync(join(tmpdir(), 'fora-home-'))
    onTestFinished(() => rmSync(home, { recursive: true }))
    updateSettings(home, { chains })
    const fora = async (...args) => {
      const ran = await run(args, { cwd: home, env: { FORA_HOME: home } })
      return { ...ran, json: args.includes('--json') && JSON.parse(ran.stdout) }
    }
    return { home, fora }
  }

  it('says that nothing is proved until a checkpoint is saved, and then what it checked', async () => {
    const { fora } = homeWith({ ...local.config, checkpoint: undefined })
    expect((await fora('verify', community.did)).stdout).toContain('NOT PROVED')
    const { checkpoint } = (await fora('checkpoint', '--save', '--json')).json
    const { stdout, status } = await fora('verify', community.did)
    expect(status).toBe(0)
    for (const said of [
      '2 decisions',
      'Merkle proof',
      'the contract itself',
      checkpoint,
      'Proved from your checkpoint',
    ]) {
      expect(stdout).toContain(said)
    }
  })

  it('fails on a lying node, and names the lie', async () => {
    const liar = await ownProxy(lies.changingBallots)
    const { status, json } = await homeWith({ ...local.config, nodes: [liar.url] }).fora(
      'verify',
      community.did,
      '--json',
    )
    expect([status, json.error.code]).toEqual([1, 'changed_entry'])
  })

  it('writes a receipt, as a host does, that checks with no node and no settings', async () => {
    const { file, checkpoint } = (await homeWith(local.config).fora('verify', community.did, '--export', '1', '--json'))
      .json
    const stranger = homeWith()
    const served = await fetch(`${firstHost.url}/c/gardeners/proposals/1/receipt`)
    writeFileSync(join(stranger.home, 'served.json'), await served.text())
    for (const receipt of [file, 'served.json']) {
      const { json } = await stranger.fora('verify', '--receipt', receipt, '--checkpoint', checkpoint, '--json')
      expect(json).toMatchObject({ community: community.did, title: 'Be kind', outcome: 'passed', tally: { yes: 3 } })
    }
    expect((await fetch(`${firstHost.url}/c/gardeners/proposals/99/receipt`)).status).toBe(404)
  })

  it('refuses a receipt that was changed, cut short or made from another checkpoint', async () => {
    const { home, fora } = homeWith(local.config)
    const { file, checkpoint } = (await fora('verify', community.did, '--export', '2', '--json')).json
    const text = readFileSync(file, 'utf8')
    const { entries, proof } = JSON.parse(text)
    const codeFor = async (receipt: string, trusted = checkpoint) => {
      writeFileSync(join(home, 'edited.json'), receipt)
      return (await fora('verify', '--receipt', 'edited.json', '--checkpoint', trusted, '--json')).json.error?.code
    }
    const edited = (fields) => JSON.stringify({ ...JSON.parse(text), ...fields })
    expect(await codeFor(text)).toBeUndefined()
    expect(await codeFor(text.replace('passed', 'rejected'))).toBe('changed_entry')
    expect(await codeFor(edited({ entries: entries.slice(0, -1) }))).toBe('changed_entry')
    expect(await codeFor(edited({ proposal: 1 }))).toBe('hidden_entry')
    expect(await codeFor(edited({ community: other.did }))).toBe('proof_for_another_key')
    expect(await codeFor(text.replace(proof.headers.at(-1).header.app_hash, 'AB'.repeat(32)))).toBe('forged_header')
    expect(await codeFor(text, checkpoint.replace(/:.*/, `:${'AB'.repeat(32)}`))).toBe('forged_header')
    expect(await codeFor(text, `1:${'AB'.repeat(32)}`)).toBe('other_checkpoint')
    expect(await codeFor(text.slice(0, 500))).toBe('bad_file')
    expect(await codeFor(edited({ version: 2 }))).toBe('bad_file')
  })
})

describe('a host on a troublesome real node', () => {
  survivesWatchersTroubles(() => ({ local, community }))
})
