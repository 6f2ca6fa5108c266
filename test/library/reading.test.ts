import jsonld from 'jsonld'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { createDocumentLoader, openCommunity } from '../../library/node.ts'
import { startTestCommunity } from '../../localnet/testing.ts'
import { hangUp, silence, startNodeProxy } from '../support/chain/node-proxy.ts'
import { all, failsWith, pass } from './support.ts'

let test: Awaited<ReturnType<typeof startTestCommunity>>
let first: { proposal: number; height: number }
beforeAll(async () => {
  test = await startTestCommunity()
  await test.advanceTime(60)
  first = await pass(test, 'First', [{ set_rules: { rules: ['One.'] } }])
  await test.advanceTime(60)
  await pass(test, 'Second', [{ set_power: { member: test.members.carol.identity.did, power: 0 } }])
})
afterAll(() => test.stop())

async function open(options: object = { rpc: test.rpc }) {
  const community = await openCommunity(test.did, options)
  onTestFinished(community.close)
  return community
}

async function behindProxy() {
  const proxy = await startNodeProxy(test.rpc)
  onTestFinished(proxy.close)
  return { proxy, community: await open({ rpc: proxy.url }) }
}

describe('a snapshot', () => {
  it("has the host's very bytes at each height, from a node or from a host", async () => {
    for (const [options, trust] of [
      [{ rpc: [test.rpc] }, 'trusted-node'],
      [{ hosts: [test.host] }, 'trusted-host'],
    ]) {
      const community = await open(options)
      for (const height of [first.height - 1, first.height]) {
        const snapshot = await community.snapshot({ height })
        const served = await (await fetch(`${test.host}/1.0/identifiers/${test.did}?versionId=${height}`)).text()
        expect([snapshot.documentText(), snapshot.height, snapshot.trust]).toEqual([served, height, trust])
        expect(snapshot.document().rules).toEqual([height === first.height ? 'One.' : 'Be kind.'])
      }
    }
  })

  it('shows members, proposals and ballots as they were at a height or a time', async () => {
    const before = await test.community.snapshot({ height: first.height - 1 })
    expect(before.proposals()).toMatchObject([{ id: 1, title: 'First', status: 'open', tally: { yes: 1 } }])
    expect(before.ballots(1)).toMatchObject([{ member: test.members.alice.identity.did, choice: 'yes', power: 1 }])
    const now = await test.community.snapshot()
    const time = new Date(now.proposal(1).decided.time.getTime() + 30_000)
    for (const then of [
      await test.community.snapshot({ time }),
      await test.community.snapshot({ time: time.toISOString() }),
    ]) {
      expect(then.proposals().map(({ status }) => status)).toEqual(['passed'])
      expect(then.members()).toMatchObject([
        { handle: 'alice', status: 'active', offices: ['admittor'] },
        { handle: 'bob', offices: ['enforcer'] },
        { handle: 'carol', power: 1 },
      ])
    }
    expect([now.member('@Carol').handle, now.member('nobody'), now.proposal(99)]).toEqual([
      'carol',
      undefined,
      undefined,
    ])
    expect([now.isMember(test.members.bob.identity.did), now.isMember('bob')]).toEqual([true, false])
  })

  it('cannot be changed through what it returns', async () => {
    const snapshot = await test.community.snapshot()
    snapshot.proposal(1).actions[0].edit_rules.add.push('Mine.')
    snapshot.proposal(1).tally.yes = 99
    expect(snapshot.proposal(1)).toMatchObject({ actions: [{ edit_rules: { add: ['One.'] } }], tally: { yes: 2 } })
  })

  it.each([
    [{ height: 10 ** 9 }, 'future_height'],
    [{ height: 0 }, 'before_founding'],
    [{ time: new Date(0) }, 'before_founding'],
    [{ time: '2999-01-01T00:00:00Z' }, 'future_time'],
    [{ time: '2026-01-31 09:30' }, 'invalid_time'],
    [{ time: new Date(Number.NaN) }, 'invalid_argument'],
    [{ height: 1.5 }, 'invalid_argument'],
    [{ height: '7' }, 'invalid_argument'],
    [{ hieght: 7 }, 'invalid_argument'],
    [{ height: 7, time: new Date() }, 'invalid_options'],
    [7, 'invalid_argument'],
  ])('is refused for %j', (options, code) => failsWith(code, () => test.community.snapshot(options)))

  it('costs two reads for a burst of calls', async () => {
    const { proxy, community } = await behindProxy()
    let calls = 0
    proxy.intercept = (_, forward) => ++calls && forward()
    await community.snapshot()
    const once = calls
    await Promise.all(Array.from({ length: 50 }, () => community.snapshot()))
    expect(calls - once).toBeLessThanOrEqual(2 * once)
  })
})

describe('decisions', () => {
  it('come once each and in order, and go on from a cursor in another program', async () => {
    const [one, two] = await all(test.community.decisions({ follow: false }))
    expect(one).toMatchObject({
      community: test.did,
      outcome: 'passed',
      trust: 'trusted-node',
      block: { height: first.height },
    })
    expect([one.proposal.title, two.proposal.title]).toEqual(['First', 'Second'])
    const other = await open({ hosts: [test.host] })
    expect(await all(other.decisions({ after: one.cursor, follow: false }))).toEqual([
      { ...two, trust: 'trusted-host' },
    ])
  })

  it('include one that the clock brings about, and outlast an outage', async () => {
    const { proxy, community } = await behindProxy()
    const after = (await all(community.decisions({ follow: false }))).at(-1).cursor
    const outages = []
    proxy.intercept = () => hangUp
    const next = community.decisions({ after, pollMs: 10, onOutage: (error) => outages.push(error.kind) }).next()
    const { proposal } = await test.members.alice.propose({ title: 'Ignored' })
    await test.advanceTime(30 * 86_400)
    expect((await test.community.snapshot()).proposal(proposal).status).toBe('rejected')
    await expect.poll(() => outages).toContain('unavailable')
    await failsWith('node_failed', () => community.decisions({ follow: false }).next())
    proxy.intercept = undefined
    expect((await next).value).toMatchObject({ outcome: 'rejected', proposal: { id: proposal } })
  })

  it('refuse a cursor that is damaged, or from another community or history', async () => {
    const [{ cursor }] = await all(test.community.decisions({ follow: false }))
    const withPart = (index: number, part: string) => cursor.split('.').with(index, part).join('.')
    for (const [after, code] of [
      ['', 'invalid_cursor'],
      [`${cursor}\n`, 'invalid_cursor'],
      [withPart(1, '0'.repeat(16)), 'invalid_cursor'],
      [withPart(3, '99999'), 'other_history'],
      [withPart(4, '0'.repeat(32)), 'other_history'],
      [withPart(2, '99999999'), 'catching_up'],
    ]) {
      await failsWith(code, () => test.community.decisions({ after, follow: false }).next())
    }
  })
})

describe('a wait', () => {
  it('ends at its own signal, with the reason, and leaves other calls alone', async () => {
    const { proxy, community } = await behindProxy()
    const gate = {}
    const held = new Promise((resolve) => Object.assign(gate, { resolve }))
    proxy.intercept = (_, forward) => held.then(() => forward())
    const [controller, reason] = [new AbortController(), new Error('Enough.')]
    const { signal } = controller
    const other = community.snapshot()
    const waits = [
      openCommunity(test.did, { rpc: proxy.url, signal }),
      community.snapshot({ signal }),
      community.decisions({ signal }).next(),
      community.posts({ signal }),
      community.post('abcd', { signal }),
      community.replies('abcd', { signal }),
    ].map((wait) => wait.catch((error) => error))
    controller.abort(reason)
    expect(await Promise.all(waits)).toEqual(waits.map(() => reason))
    gate.resolve()
    expect((await other).name).toBe('Garden')
  })

  it('ends when the community is closed', async () => {
    const { proxy, community } = await behindProxy()
    const after = (await all(community.decisions({ follow: false }))).at(-1).cursor
    proxy.intercept = () => silence
    const waits = [community.snapshot(), community.decisions({ after }).next()].map((wait) =>
      failsWith('closed', () => wait),
    )
    community.close()
    await Promise.all([...waits, failsWith('closed', () => community.posts())])
  })
})

it.each([
  [undefined, 'invalid_argument'],
  [{}, 'invalid_argument'],
  [{ rpc: 26657 }, 'invalid_argument'],
  [{ rpc: [] }, 'invalid_argument'],
  [{ hosts: ['garden.example'] }, 'invalid_argument'],
  [{ rpc: 'http://127.0.0.1:1', checkPoint: 'first-use' }, 'invalid_argument'],
  [{ chains: [], checkpoint: 'first-use' }, 'invalid_argument'],
  [{ checkpoint: 'first-use' }, 'invalid_argument'],
  [{ rpc: 'http://127.0.0.1:1', storage: new Map() }, 'invalid_argument'],
  [{ hosts: ['http://127.0.0.1:1'], chains: [] }, 'unknown_chain'],
])('opens no community with the options %j', (options, code) => failsWith(code, () => openCommunity(test.did, options)))

it('opens nothing but a community', async () => {
  const { did } = test.members.alice.identity
  await failsWith('invalid_argument', () => openCommunity(undefined, { rpc: test.rpc }))
  for (const wrong of ['garden', did, test.did.slice(0, -1)])
    await failsWith('invalid_did', () => openCommunity(wrong, { rpc: test.rpc }))
})

it('lets a JSON-LD processor read the document offline, and passes other URLs on', async () => {
  const document = (await test.community.snapshot()).document()
  const [expanded] = await jsonld.expand(document, { documentLoader: createDocumentLoader(), safe: true })
  expect(JSON.stringify(expanded['https://w3id.org/fora#rules'])).toContain('One.')
  await failsWith('unknown_context', () => createDocumentLoader()('https://other.example/'))
  const loader = createDocumentLoader(async (documentUrl) => ({ contextUrl: null, documentUrl, document: 'other' }))
  expect((await loader('https://other.example/')).document).toBe('other')
})
