import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { type EmbeddedChain, startEmbeddedChain } from '../../localnet/embedded/start.ts'
import { type BareCommunity, foundBareCommunity } from '../../test/support/chain/bare-community.ts'
import { hangUp, startNodeProxy } from '../../test/support/chain/node-proxy.ts'
import { connectChain } from '../chain.ts'
import { deployContracts } from '../deployment/deploy.ts'
import { accountQuery, generateMnemonic } from './account.ts'
import { openSender } from './sender.ts'
import { submitMessage } from './submit.ts'

let local: EmbeddedChain
let community: BareCommunity

beforeAll(async () => {
  local = await startEmbeddedChain()
  community = await foundBareCommunity(local, 8)
  return local.stop
})

async function senderBehind(intercept?, moreNodes = []) {
  const proxy = await startNodeProxy(local.config.nodes[0], intercept)
  onTestFinished(proxy.close)
  const sender = await openSender(
    connectChain({ ...local.config, nodes: [proxy.url, ...moreNodes] }),
    local.mnemonics[1],
  )
  const sequence = async () => Number((await community.chain.ask(accountQuery(sender.address))).answer.sequence)
  const start = await sequence()
  const submit = (message, options?) => submitMessage(sender, community.address, message, options)
  return { sender, submit, landed: async () => (await sequence()) - start }
}

describe('a sender', () => {
  it('lands parallel transactions one after another', async () => {
    const { sender, landed } = await senderBehind()
    const before = await sender.balance(community.address)
    const sent = await Promise.all([1n, 2n, 4n].map((amount) => sender.transfer(community.address, amount)))
    expect(new Set(sent.map(({ height }) => height)).size).toBe(3)
    expect([await landed(), await sender.balance(community.address)]).toEqual([3, before + 7n])
  })

  it('offers the same bytes again to a node that said yes and dropped them', async () => {
    const offered: string[] = []
    const { sender, landed } = await senderBehind(({ method, params }, forward) =>
      method === 'broadcast_tx_sync' && offered.push(params.tx) === 1 ? { code: 0 } : forward(),
    )
    await sender.transfer(community.sender.address, 1n)
    expect([offered.length, new Set(offered).size, await landed()]).toEqual([2, 1, 1])
  })

  it('pays once when the first node hangs up after taking the transaction, and the next has seen it', async () => {
    const intercept = async ({ method }, forward) => {
      const answer = await forward()
      return method === 'broadcast_tx_sync' ? hangUp : answer
    }
    const { sender, landed } = await senderBehind(intercept, local.config.nodes)
    await sender.transfer(community.sender.address, 1n)
    expect(await landed()).toBe(1)
  })

  it('sends nothing that the contract would refuse, says why, and carries on', async () => {
    const { sender, landed } = await senderBehind()
    await expect(sender.execute(community.address, { enact: { proposal: 1 } })).rejects.toThrow(
      /only the contract itself/,
    )
    await sender.transfer(community.sender.address, 1n)
    expect(await landed()).toBe(1)
  })

  it('names an account that has no tokens', async () => {
    const poor = await openSender(community.chain, await generateMnemonic())
    await expect(poor.transfer(community.address, 1n)).rejects.toMatchObject({
      code: 'unfunded',
      message: expect.stringContaining(poor.address),
    })
  })

  it('never quotes a mistyped mnemonic', async () => {
    const { code, message } = await openSender(community.chain, local.mnemonics[0].replace(/\w+/, 'hunter2')).catch(
      (error) => error,
    )
    expect([code, message.includes('hunter2')]).toEqual(['invalid_mnemonic', false])
  })

  it('deploys only what the chain lacks', async () => {
    const { sender, landed } = await senderBehind()
    const first = await deployContracts(sender)
    expect(await landed()).toBe(2)
    expect(await deployContracts(sender)).toEqual(first)
    expect(await landed()).toBe(2)
  })
})

describe("submitting members' messages", () => {
  it('shares transactions, and a bad message sinks no other', async () => {
    const { submit, landed } = await senderBehind()
    const proposal = await community.propose('Share a transaction')
    const ballots = await community.ballots(proposal, 4)
    const forged = { ...ballots[0], payload: ballots[0].payload.replace('yes', 'no') }
    const outcomes = await Promise.all([forged, ...ballots].map((ballot) => submit(ballot).catch(({ code }) => code)))
    expect(outcomes).toMatchObject(['bad_signature', ...ballots.map(() => ({ proposal }))])
    expect(await landed()).toBeLessThan(ballots.length)
  })

  it('answers a repeated message with its first receipt, for nothing', async () => {
    const { submit, landed } = await senderBehind()
    const [ballot] = await community.ballots(await community.propose('Twice'), 1)
    const [first, meanwhile] = await Promise.all([submit(ballot), submit(ballot)])
    expect([meanwhile, await submit(ballot), await landed()]).toEqual([first, first, 1])
  })

  it('takes one of two ballots that exclude each other', async () => {
    const { submit } = await senderBehind()
    const proposal = await community.propose('Either')
    const ballots = await Promise.all(['yes', 'no'].map((choice) => community.sign(5, { vote: { proposal, choice } })))
    const outcomes = await Promise.allSettled(ballots.map((ballot) => submit(ballot)))
    expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected'])
  })

  it('sends nothing that its payer does not approve', async () => {
    const { submit, landed } = await senderBehind()
    const [ballot] = await community.ballots(1, 6).then((all) => all.slice(5))
    const approve = () => Promise.reject(new Error('over budget'))
    await expect(submit(ballot, { approve })).rejects.toThrow('over budget')
    expect(await landed()).toBe(0)
  })
})
