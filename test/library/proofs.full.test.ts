// The library against a real chain, in Node and in a browser.
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { actAs, openCommunity, signRequest, verifyReceipt } from '../../library/node.ts'
import { changingBallots } from '../chain/lies.ts'
import { startNodeProxy } from '../support/chain/node-proxy.ts'
import { serveOnLoopback } from '../support/loopback.ts'
import { startWorld, type World } from '../support/world.ts'
import { launch } from '../web/browser.ts'
import { bundleForBrowser } from './bundle.ts'
import { all, failsWith } from './support.ts'

let world: World
let checkpoint: string
beforeAll(async () => {
  world = await startWorld({ chain: 'wasmd', parameters: { enrolment: 'open' } })
  checkpoint = world.chain.config.checkpoint
  await world.pass([{ set_rules: { rules: ['Proved.'] } }], 'First')
})
afterAll(() => world.stop())

async function open(options = {}) {
  const community = await openCommunity(world.did, { rpc: world.rpc, checkpoint, ...options })
  onTestFinished(community.close)
  return community
}

it('proves each decision as it is made', async () => {
  const community = await open()
  const [first] = await all(community.decisions({ follow: false }))
  expect(first).toMatchObject({ trust: 'proved', outcome: 'passed', proposal: { title: 'First' } })
  const next = community.decisions({ after: first.cursor, pollMs: 100 }).next()
  const [alice, bob] = [world.members.alice, world.members.bob].map(({ did, device }) =>
    actAs(community, { did, signer: device }),
  )
  const { proposal } = await alice.propose({ title: 'Second' })
  await alice.vote(proposal, 'yes')
  const { height } = await bob.vote(proposal, 'yes')
  expect((await next).value).toMatchObject({ trust: 'proved', block: { height }, proposal: { title: 'Second' } })
})

it('proves what a host says of the chain, with no node', async () => {
  const community = await open({ rpc: undefined, hosts: [world.urls[0]] })
  expect((await community.decisions().next()).value).toMatchObject({ trust: 'proved', proposal: { title: 'First' } })
  const { alice } = world.members
  const request = await signRequest({ did: alice.did, signer: alice.device }, new Request('https://service.example/'))
  expect((await community.verifyRequest(request)).handle).toBe('alice')
})

it('takes nothing from a node that changes the log, and goes on to an honest one', async () => {
  const liar = await startNodeProxy(world.rpc, changingBallots)
  onTestFinished(liar.close)
  await failsWith('changed_entry', () => open({ rpc: liar.url }))
  const community = await open({ rpc: [liar.url, world.rpc] })
  expect((await community.snapshot()).ballots(1).map(({ choice }) => choice)).toEqual(['yes', 'yes'])
})

it('keeps verified headers in the storage that it is given', async () => {
  const items = new Map()
  const storage = { getItem: (key) => items.get(key), setItem: (key, value) => items.set(key, value) }
  await open({ storage })
  const height = checkpoint.split(':')[0]
  const pruned = await startNodeProxy(world.rpc, ({ params }, forward) => {
    if (params.height === height) throw new Error(`height ${height} is not available`)
    return forward()
  })
  onTestFinished(pruned.close)
  await expect(open({ rpc: pruned.url })).rejects.toThrow()
  expect((await (await open({ rpc: pruned.url, storage })).snapshot()).trust).toBe('proved')
  for (const key of items.keys()) items.set(key, '{')
  await failsWith('bad_storage', () => open({ storage }))
})

it("verifies a host's receipt, and refuses one that is changed or about another community", async () => {
  const url = `${world.urls[0]}/c/garden/proposals/1/receipt`
  await expect.poll(async () => (await fetch(url)).status, { timeout: 30_000 }).toBe(200)
  const receipt = await (await fetch(url)).text()
  const options = { community: world.did, checkpoint }
  expect(verifyReceipt(receipt, options)).toMatchObject({
    proposal: 1,
    title: 'First',
    outcome: 'passed',
    tally: { yes: 2 },
  })
  expect(verifyReceipt(JSON.parse(receipt), options)).toEqual(verifyReceipt(receipt, options))
  await failsWith('changed_entry', () => verifyReceipt(receipt.replace('Proved.', 'Forged.'), options))
  await failsWith('other_community', () => verifyReceipt(receipt, { ...options, community: world.founding.registry }))
  await failsWith('invalid_checkpoint', () => verifyReceipt(receipt, { ...options, checkpoint: 'first-use' }))
})

it('resolves with proofs, joins, posts and writes a message from a browser', async () => {
  const code = await bundleForBrowser('*')
  // The local node allows no other origin, so the page's own server passes its calls on.
  const site = await serveOnLoopback(async (request) => {
    if (request.method === 'POST')
      return new Response(await (await fetch(world.rpc, { method: 'POST', body: await request.text() })).text())
    const isScript = request.url.endsWith('.js')
    const page = '<script type="module">import * as fora from "/fora.js"; window.fora = fora</script>'
    return new Response(isScript ? code : page, {
      headers: { 'content-type': isScript ? 'text/javascript' : 'text/html' },
    })
  })
  onTestFinished(() => site.close())
  const browser = await launch()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  await page.goto(site.origin)
  const seen = await page.evaluate(
    async ({ did, checkpoint }) => {
      const { fora } = window
      const rpc = location.origin
      const resolved = await fora.getResolver({ rpc, checkpoint }).fora(did, { didUrl: did })
      const community = await fora.openCommunity(did, { rpc, checkpoint, storage: localStorage })
      const signing = await crypto.subtle.generateKey('Ed25519', false, ['sign'])
      const agreement = await crypto.subtle.generateKey('X25519', false, ['deriveBits'])
      const device = await fora.deviceFromKeys({ signing, agreement })
      const member = fora.actAs(
        community,
        await fora.createIdentity(community, { phrase: fora.generatePhrase(), device }),
      )
      await member.join({ handle: 'dave' })
      const { id } = await member.post({ text: 'From a page' })
      await member.sendMessage({ to: ['alice'], text: 'Psst' })
      const snapshot = await community.snapshot()
      const { document } = await fora.createDocumentLoader()(snapshot.document()['@context'][0])
      return {
        trust: [resolved.didResolutionMetadata.trust, snapshot.trust],
        height: snapshot.height,
        document: snapshot.documentText(),
        texts: [(await community.post(id)).text, (await member.messages()).items[0].text],
        hasContext: '@context' in document,
      }
    },
    { did: world.did, checkpoint },
  )
  expect(seen).toMatchObject({ trust: ['proved', 'proved'], texts: ['From a page', 'Psst'], hasContext: true })
  const here = await (await open()).snapshot({ height: seen.height })
  expect([seen.document, here.member('dave').status]).toEqual([here.documentText(), 'active'])
})
