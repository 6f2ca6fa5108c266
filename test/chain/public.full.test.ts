// What a public chain has and a node of one's own has not: other users, moving prices, and rules on uploading.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { bech32 } from '@scure/base'
import { QueryAccountsResponse } from 'cosmjs-types/cosmos/auth/v1beta1/query'
import { GetNodeInfoResponse } from 'cosmjs-types/cosmos/base/tendermint/v1beta1/query'
import { QueryBuildAddressResponse } from 'cosmjs-types/cosmwasm/wasm/v1/query'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { connectChain } from '../../chain-client/chain.ts'
import { predictAddress } from '../../chain-client/deployment/addresses.ts'
import { foundCommunity } from '../../chain-client/deployment/deploy.ts'
import { HeadWatch } from '../../chain-client/log/head-watch.ts'
import { fetchHeader } from '../../chain-client/proofs/fetch-block.ts'
import { accountQuery } from '../../chain-client/transactions/account.ts'
import { openSender } from '../../chain-client/transactions/sender.ts'
import { submitMessage } from '../../chain-client/transactions/submit.ts'
import { startWasmd, type WasmdChain } from '../../localnet/wasmd/start.ts'
import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { signMessage } from '../../protocol/message.ts'
import { behindBadNetwork, noOdds } from '../support/chain/bad-network.ts'
import { type BareCommunity, entriesOf, foundBareCommunity, foundingOf } from '../support/chain/bare-community.ts'
import { answering, startNodeProxy, tooManyRequests } from '../support/chain/node-proxy.ts'
import { startBareHost } from '../support/hosts/bare-host.ts'
import { run } from '../support/run-fora.ts'

const patiently = { timeout: 90_000, interval: 50 }

function homeWith(...chains) {
  const home = mkdtempSync(join(tmpdir(), 'fora-home-'))
  onTestFinished(() => rmSync(home, { recursive: true }))
  updateSettings(home, { chains })
  const fora = async (...args) => {
    const ran = await run(args, { cwd: home, env: { FORA_HOME: home } })
    return { ...ran, json: args.includes('--json') && JSON.parse(ran.stdout.split('\n')[0]) }
  }
  return { home, fora }
}

async function proxyOf(local, intercept?) {
  const proxy = await startNodeProxy(local.config.nodes[0], intercept)
  onTestFinished(proxy.close)
  return proxy
}

describe('a chain that takes 4% more than is configured, and unbonds in 8 days', () => {
  let local: WasmdChain
  let community: BareCommunity
  const blockAfter = async (blocks: number) => {
    const { height } = await community.chain.latest()
    await vi.waitUntil(async () => (await community.chain.latest()).height >= height + blocks, patiently)
  }
  async function hostBehind(url: string, settings = {}, chain = {}) {
    const chains = [{ ...local.config, nodes: [url], ...chain }]
    const host = await startBareHost(community.did, { chains, mnemonic: local.mnemonics[1], ...settings })
    onTestFinished(host.stop)
    await host.ready()
    return host
  }

  beforeAll(async () => {
    const editGenesis = ({ app_state }) => Object.assign(app_state.staking.params, { unbonding_time: '691200s' })
    local = await startWasmd({ blockMs: 500, minimumGasPrices: '1ibc/27A6,0.026stake', editGenesis, pruning: true })
    community = await foundBareCommunity(local)
  })
  afterAll(() => local?.stop())

  it('is paid its price, up to the cap', async () => {
    const sender = await openSender(community.chain, local.mnemonics[2])
    const before = await sender.balance()
    const { hashes } = await sender.transfer(community.sender.address, 1n)
    const hash = Buffer.from(hashes[0], 'hex').toString('base64')
    const { tx_result } = await community.chain.nodes.use((node) => node.call('tx', { hash, prove: false }))
    expect(Number(before - (await sender.balance()) - 1n)).toBe(Math.ceil((tx_result.gas_wanted * 26) / 1000))

    const message = await community.sign(1, { propose: { title: 'Dearer' } })
    const thrifty = await hostBehind(local.config.nodes[0], {}, { maxGasPrice: '0.0255stake' })
    const refusal = { code: 'fee_too_low', detail: expect.stringMatching(/over the cap of 0.0255stake.*maxGasPrice/) }
    await expect(thrifty.submit(message)).rejects.toMatchObject(refusal)
    expect(await (await hostBehind(local.config.nodes[0])).submit(message)).toMatchObject({
      transaction: expect.any(String),
    })
  })

  it('gives `--rpc` alone its own token, and a checkpoint the trusting period that fits', async () => {
    const { home, fora } = homeWith()
    await fora('--rpc', local.config.nodes[0], 'checkpoint', '--save')
    const saved = { gasPrice: '0.026stake', otherGasPrices: ['1ibc/27A6'], trustingPeriod: 460_800 }
    expect(readSettings(home).chains).toMatchObject([saved])
    const later = connectChain(local.config, { now: () => Date.now() + 6 * 86_400_000 })
    await expect(entriesOf(later, community.address)).rejects.toThrow('trusting period of 5 days 8 hours')
  })

  it('leaves a stuck node out of a checkpoint, names it, and reads from the other', async () => {
    const { height } = await community.chain.latest()
    const { header } = await community.chain.nodes.use((node) => fetchHeader(node, height - 1))
    const stuck = await proxyOf(local, async (call, forward) => {
      const at = { ...call, params: { ...call.params, height: call.params.height ?? header.height } }
      const result = await forward(call.method === 'commit' ? at : call)
      const sync = { latest_block_height: header.height, latest_block_time: header.time }
      return call.method === 'status' ? { ...result, sync_info: { ...result.sync_info, ...sync } } : result
    })
    await vi.waitUntil(() => Date.now() - Date.parse(header.time) > 6000, patiently)
    const { fora } = homeWith({ ...local.config, nodes: [stuck.url, local.config.nodes[0]], maxBlockAge: 3 })
    const { json, stderr } = await fora('checkpoint', '--json')
    expect([json.height > height, json.witnesses]).toEqual([true, local.config.nodes])
    expect(stderr).toContain(`${stuck.url} is stuck at block ${header.height}`)
    const verified = (await fora('verify', community.did, '--json')).json
    expect([verified.height > height, verified.caught]).toMatchObject([
      true,
      [{ node: stuck.url, code: 'node_stalled' }],
    ])
  })

  it('is read with proofs where one address hides two nodes, one a block behind', async () => {
    const log = await entriesOf(community.chain, community.address)
    const { chain: lagging, network } = await behindBadNetwork(local, 7, { ...noOdds, lagging: 0.5 })
    const chain = connectChain(lagging.config)
    for (let read = 0; read < 15; read++) expect(await entriesOf(chain, community.address)).toEqual(log)
    expect(network.met.lagging).toBeGreaterThan(20)
  })

  it('hears little from an idle host, and nothing while it has said to wait', async () => {
    const proxy = await proxyOf(local)
    const host = await hostBehind(proxy.url)
    await blockAfter(3)
    const [first, began] = [proxy.calls.length, (await community.chain.latest()).height]
    await blockAfter(20)
    expect((proxy.calls.length - first) / ((await community.chain.latest()).height - began)).toBeLessThanOrEqual(2)
    expect(host.community().log.complete.height).toBeGreaterThan(began)

    const heard: number[] = []
    proxy.intercept = (_, forward) => (heard.push(performance.now()) === 1 ? tooManyRequests('3') : forward())
    await vi.waitUntil(() => heard.length > 1, patiently)
    expect(heard[1] - heard[0]).toBeGreaterThan(2990)
  })

  describe('with many communities', () => {
    const many: { did: string; address: string }[] = []
    const joinAt = async ({ address }) => {
      const [{ did: signer, key, handle }] = community.voters
      const draft = {
        to: { chain: local.config.id, contract: address },
        signer,
        action: { join: { handle } },
        now: Date.now(),
      }
      return submitMessage(community.sender, address, await signMessage(draft, key))
    }

    beforeAll(async () => {
      const senders = await Promise.all(local.mnemonics.slice(2).map((words) => openSender(community.chain, words)))
      const found = (index) => foundCommunity(senders[index % senders.length], foundingOf(community.voters))
      many.push(...(await Promise.all(Array.from({ length: 40 }, (_, index) => found(index)))))
    })

    it('shows in a few requests which have news, and proves that the rest have none', async () => {
      const chain = connectChain(local.config)
      const [watch, contracts] = [new HeadWatch(chain), many.map(({ address }) => address)]
      const seqs = (headOf) => contracts.map((contract) => headOf(contract).seq)
      const before = seqs((await watch.look(contracts)).headOf)
      expect((await watch.look(contracts)).requests).toBe(1)

      // Somebody else's contract is written to in every block.
      const costs = []
      for (let round = 0; round < 4; round++) {
        await submitMessage(
          community.sender,
          community.address,
          await community.sign(4, { replace_key: { key: community.voters[4].key.publicKey } }),
        )
        costs.push((await watch.look(contracts)).requests)
      }
      // Addresses are random, and the tree turns as it grows, so one round or another costs a little more.
      expect(Math.min(...costs)).toBeLessThanOrEqual(3)

      const { height } = await joinAt(many[17])
      await blockAfter(1)
      const { confirmed, requests } = await watch.look(contracts, height)
      expect(seqs(confirmed.headOf).flatMap((seq, index) => (seq === before[index] ? [] : index))).toEqual([17])
      expect([confirmed.complete.trust, requests < 12]).toEqual(['proved', true])
      const stranger = await connectChain({ ...local.config, nodes: [] }).prover()
      for (const contract of contracts)
        expect(stranger.adopt(contract, watch.proofOf(contract)).head).toEqual(confirmed.headOf(contract))
    })

    it('does not let a node pass an old state off as the present one', async () => {
      const answers = new Map()
      const replaying = await proxyOf(local, async (call, forward) => {
        const result = await forward()
        if (!call.params.prove) return result
        if (!answers.has(call.params.data)) answers.set(call.params.data, result.response)
        return { response: { ...answers.get(call.params.data), height: result.response.height } }
      })
      const watch = new HeadWatch(connectChain({ ...local.config, nodes: [replaying.url] }))
      await watch.look([many[3].address])
      const { height } = await joinAt(many[3])
      await blockAfter(1)
      await expect(watch.look([many[3].address], height)).rejects.toMatchObject({ code: 'forged_value' })
    })

    it('serves all but a broken one, and one that is added while it runs', async () => {
      const missing = `did:fora:${local.config.id}:${predictAddress('00'.repeat(32), community.sender.address, Uint8Array.of(1))}`
      const [late, ...others] = many
      const communities = [missing, ...others.map(({ did }) => did)]
      const host = await startBareHost(missing, { chains: [local.config], mnemonic: local.mnemonics[1], communities })
      onTestFinished(host.stop)
      const health = async () => (await fetch(`${host.url}/healthz`)).json()
      await vi.waitFor(async () => expect((await health()).status).toBe('ok'), patiently)
      expect((await health()).warnings).toEqual([expect.stringContaining(`${missing} cannot be followed`)])

      host.context.communities.add(late.did)
      const joined = await Promise.all([late, ...others.slice(20)].map(joinAt))
      const members = async ({ did }) =>
        (await (await fetch(`${host.url}/1.0/identifiers/${did}`)).text()).includes('"active"')
      await vi.waitFor(
        async () => expect(await Promise.all([late, ...others.slice(20)].map(members))).not.toContain(false),
        patiently,
      )
      expect(new Set(joined.map(({ height }) => height)).size).toBeLessThan(5)
    })
  })
})

describe.each(['current', 'older'] as const)('fora chain check, on the %s wasmd', (release) => {
  let local: WasmdChain
  const verdicts = ({ findings }) => Object.fromEntries(findings.map(({ subject, verdict }) => [subject, verdict]))
  const said = ({ findings }, wanted) => findings.find(({ subject }) => subject === wanted)?.detail

  beforeAll(async () => {
    const editGenesis = ({ app_state }) => {
      const addresses = [app_state.auth.accounts[0].address]
      app_state.wasm.params.code_upload_access = { permission: 'AnyOfAddresses', addresses }
    }
    local = await startWasmd({ release, editGenesis })
  })
  afterAll(() => local?.stop())

  function homeOf(account: number, config = local.config) {
    const found = homeWith(config)
    writeFileSync(join(found.home, 'account.txt'), local.mnemonics[account])
    return found
  }
  const sentBy = async (account: number) => {
    const chain = connectChain(local.config)
    return (await chain.ask(accountQuery((await openSender(chain, local.mnemonics[account])).address))).answer.sequence
  }

  it('passes it for the account that may upload, with a cost that grows with the community, and spends nothing', async () => {
    const { fora } = homeOf(0)
    const { json, status } = await fora('chain', 'check', '--members', '200', '--json')
    expect([status, json.suits, new Set(Object.values(verdicts(json)))]).toEqual([0, true, new Set(['ok'])])
    expect(said(json, 'versions')).toMatch(
      release === 'older' ? /CosmWasm 2\.1.*SDK 0\.50/ : /CosmWasm 3\.0.*SDK 0\.53/,
    )
    expect(said(json, 'community contract')).toMatch(/takes its [\d,]+ bytes/)
    expect(json.cost.gas.most).toBeGreaterThan(200 * 52 * 173_000)
    expect(json.cost.fees.most).toBe(`${Math.ceil(json.cost.gas.most / 40)}`)
    expect(await sentBy(0)).toBe(0n)
  })

  it('stops `deploy` for an account that may not', async () => {
    const { fora } = homeOf(1)
    expect(verdicts((await fora('chain', 'check', '--json')).json)).toMatchObject({
      uploading: 'problem',
      'community contract': 'ok',
    })
    expect((await fora('deploy')).stderr).toMatch(/nothing was spent.*Only governance and 1 listed account/)
    expect(await sentBy(1)).toBe(0n)
  })

  const encoded = (type, fields) => type.encode(type.fromPartial(fields)).finish()
  const otherChains = [
    [
      'addresses',
      /have 20 bytes/,
      '/cosmwasm.wasm.v1.Query/BuildAddress',
      encoded(QueryBuildAddressResponse, { address: bech32.encodeFromBytes('wasm', new Uint8Array(20)) }),
    ],
    [
      'accounts',
      /Ethereum's kind/,
      '/cosmos.auth.v1beta1.Query/Accounts',
      encoded(QueryAccountsResponse, { accounts: [{ typeUrl: '/injective.types.v1beta1.EthAccount' }] }),
    ],
    [
      'versions',
      /needs CosmWasm 2.0/,
      '/cosmos.base.tendermint.v1beta1.Service/GetNodeInfo',
      encoded(GetNodeInfoResponse, {
        applicationVersion: { buildDeps: [{ path: 'github.com/CosmWasm/wasmvm', version: 'v1.5.9' }] },
      }),
    ],
    ['versions', /no CosmWasm/, '/cosmwasm.wasm.v1.Query/Codes', 'unknown query path: unknown request'],
    [
      'community contract',
      /over the chain's limit/,
      '/cosmos.tx.v1beta1.Service/Simulate',
      'failed to execute message; message index: 0: uncompress wasm archive: max 614400 bytes: exceeds limit',
    ],
    [
      'community contract',
      /unavailable capabilities/,
      '/cosmos.tx.v1beta1.Service/Simulate',
      'failed to execute message; message index: 0: Wasm contract requires unavailable capabilities: {"stargate"}',
    ],
    [
      'fees',
      /9stake.*fee market.*over the cap/,
      '/feemarket.feemarket.v1.Query/GasPrices',
      Buffer.from('\n\x1c\n\x05stake\x12\x139000000000000000000'),
    ],
  ]
  it.each(release === 'current' ? otherChains : [])(
    'finds a problem with %s, saying %s, as `deploy` does',
    async (subject, words, path, answer) => {
      const { fora } = homeOf(0, { ...local.config, nodes: [(await proxyOf(local, answering(path, answer))).url] })
      const { json, status } = await fora('chain', 'check', '--json')
      expect([status, verdicts(json)[subject], said(json, subject)]).toEqual([
        1,
        'problem',
        expect.stringMatching(words),
      ])
      expect([(await fora('deploy')).stderr, await sentBy(0)]).toEqual([expect.stringMatching(words), 0n])
    },
  )

  it('says what is against a chain-registry file before anything is spent, and still reads with it', async () => {
    const { home, fora } = homeOf(0)
    const apis = { rpc: [{ address: local.config.nodes[0] }] }
    const fees = { fee_tokens: [{ denom: 'stake', average_gas_price: 0.025 }] }
    writeFileSync(
      join(home, 'chain.json'),
      JSON.stringify({ chain_id: local.config.id, bech32_prefix: 'wasm', status: 'killed', apis, fees }),
    )
    for (const command of [['chain', 'check'], ['account'], ['deploy']]) {
      const { status, stderr } = await fora('--chain-file', 'chain.json', ...command)
      expect([status, stderr]).toEqual([1, expect.stringContaining('listed as killed')])
    }
    expect(await fora('--chain-file', 'chain.json', 'checkpoint')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('killed'),
    })
    expect(await sentBy(0)).toBe(0n)
  })

  it('passes it for anyone once the code is there', async () => {
    expect((await homeOf(0).fora('deploy')).status).toBe(0)
    const { json } = await homeWith(local.config).fora('chain', 'check', '--json')
    expect([json.suits, said(json, 'uploading')]).toEqual([true, expect.stringContaining('is there already')])
  })
})
