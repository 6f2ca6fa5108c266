// Reports each of a community's decisions to a webhook, in order, however often it is stopped or killed.
//
//   COMMUNITY=did:fora:… RPC=https://rpc.example CHECKPOINT=<height>:<hash> WEBHOOK=https://… node webhook-bot.js
//
// The cursor is stored once the webhook has answered, so nothing is missed. If the bot dies between the two, or the
// answer is lost, it sends that one report again under the same Idempotency-Key, by which the webhook knows it.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { openCommunity } from 'fora'

const { COMMUNITY, RPC, CHECKPOINT, WEBHOOK, STATE = 'bot-state' } = process.env
if (!COMMUNITY || !RPC || !WEBHOOK) throw new Error('Set COMMUNITY, RPC and WEBHOOK.')
const webhook = new URL(WEBHOOK)

mkdirSync(STATE, { recursive: true })
const fileOf = (/** @type {string} */ key) => join(STATE, encodeURIComponent(key))

/** @type {import('fora').KeyValueStorage} */
const storage = {
  getItem: (key) => (existsSync(fileOf(key)) ? readFileSync(fileOf(key), 'utf8') : null),
  setItem(key, value) {
    // Whole or not at all, even in a power cut.
    writeFileSync(`${fileOf(key)}.new`, value, { flush: true })
    renameSync(`${fileOf(key)}.new`, fileOf(key))
  },
}

const stopping = new AbortController()
const { signal } = stopping
for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stopping.abort())

/** A request under way is not aborted, so that a clean stop never leaves a report in doubt. */
async function report(/** @type {import('fora').Decision} */ decision) {
  const headers = { 'content-type': 'application/json', 'idempotency-key': `"${decision.cursor}"` }
  const body = JSON.stringify(decision)
  for (let pauseMs = 500; ; pauseMs = Math.min(pauseMs * 2, 60_000)) {
    try {
      const request = { method: 'POST', headers, body, signal: AbortSignal.timeout(30_000) }
      const response = await fetch(webhook, { ...request, redirect: 'error' })
      await response.body?.cancel()
      if (response.ok) return
      console.error(`The webhook answered ${response.status}.`)
    } catch (error) {
      console.error(`The webhook did not answer: ${error}`)
    }
    await sleep(pauseMs, undefined, { signal })
  }
}

let community
try {
  community = await openCommunity(COMMUNITY, { rpc: RPC, checkpoint: CHECKPOINT, storage, signal })
  const after = storage.getItem('cursor') ?? undefined
  for await (const decision of community.decisions({
    after,
    signal,
    onOutage: ({ message }) => console.error(message),
  })) {
    await report(decision)
    storage.setItem('cursor', decision.cursor)
    console.log(`Proposal ${decision.proposal.id}: ${decision.outcome} (${decision.trust})`)
  }
} catch (error) {
  if (!signal.aborted) throw error
} finally {
  community?.close()
}
