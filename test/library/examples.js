// Runs in a folder where the package is installed and its examples were copied to, as their reader would have it.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createInterface } from 'node:readline'
import { json } from 'node:stream/consumers'
import { signRequest } from 'fora'
import { startTestCommunity } from 'fora/testing'

const test = await startTestCommunity()
const { alice, bob, carol } = test.members
const children = []

function start(file, env) {
  const options = {
    env: { ...process.env, COMMUNITY: test.did, RPC: test.rpc, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  }
  const child = spawn(process.execPath, [file], options)
  children.push(child)
  const exited = once(child, 'exit')
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]()
  return { line: async () => (await lines.next()).value, stop: (signal) => child.kill(signal) && exited }
}

async function pass(title, actions) {
  const { proposal } = await alice.propose({ title, actions })
  await alice.vote(proposal, 'yes')
  await bob.vote(proposal, 'yes')
}

async function checkBot() {
  const [requests, reports] = [[], new Map()]
  let beforeAnswer = () => 204
  const webhook = createServer(async (request, response) => {
    const { proposal } = await json(request)
    requests.push(proposal.title)
    const status = await beforeAnswer()
    if (status === 204) reports.set(request.headers['idempotency-key'], proposal.title)
    response.writeHead(status).end()
  })
  await once(webhook.listen(0, '127.0.0.1').unref(), 'listening')
  const startBot = () => start('webhook-bot.js', { WEBHOOK: `http://127.0.0.1:${webhook.address().port}/` })

  await pass('Before the bot')
  let bot = startBot()
  assert.equal(await bot.line(), 'Proposal 1: passed (trusted-node)')
  assert.deepEqual(await bot.stop('SIGTERM'), [0, null])

  await pass('While it was stopped')
  const statuses = [503, 204]
  beforeAnswer = () => statuses.shift()
  bot = startBot()
  assert.match(await bot.line(), /^Proposal 2:/)

  // The worst moment: the webhook has the report, and the bot never hears so.
  const killed = new Promise((resolve) => {
    beforeAnswer = () => bot.stop('SIGKILL').then(() => resolve() ?? 204)
  })
  await pass('As it was killed')
  await killed
  beforeAnswer = () => 204
  bot = startBot()
  assert.match(await bot.line(), /^Proposal 3:/)
  await carol.propose({ title: 'By the clock' })
  await test.advanceTime(30 * 86_400)
  assert.match(await bot.line(), /^Proposal 4: rejected/)

  const titles = ['Before the bot', 'While it was stopped', 'As it was killed', 'By the clock']
  assert.deepEqual([...reports.values()], titles)
  assert.deepEqual(
    requests,
    [0, 1, 1, 2, 2, 3].map((index) => titles[index]),
  )
}

async function checkService() {
  const url = `${await start('members-only.js', { PORT: '0' }).line()}/door`
  const ask = async (request) => {
    const response = await fetch(request)
    const { welcome, code } = await response.json()
    return `${response.status} ${welcome ?? code}`
  }
  const knock = async ({ identity }) => ask(await signRequest(identity, new Request(url)))
  const request = await signRequest(carol.identity, new Request(url))
  assert.deepEqual(
    [await ask(request), await ask(request), await ask(url)],
    ['200 carol', '401 replayed_request', '401 unsigned'],
  )
  const { headers } = await signRequest(carol.identity, new Request('https://other.example/door'))
  assert.equal(await ask(new Request(url, { headers })), '401 bad_request_signature')
  await pass('Ban Carol', [{ ban: { of: 'member', target: carol.identity.did, reason: 'Spam' } }])
  await bob.leave()
  assert.deepEqual(
    [await knock(alice), await knock(bob), await knock(carol)],
    ['200 alice', '403 not_member', '403 banned'],
  )
}

try {
  await checkBot()
  await checkService()
  console.log('Both examples work.')
} finally {
  for (const child of children) child.kill('SIGKILL')
  await test.stop()
}
