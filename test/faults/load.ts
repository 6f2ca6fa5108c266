// Members who keep voting and posting, and send each thing again until some host acknowledges it.

import { setTimeout as sleep } from 'node:timers/promises'
import { onTestFinished } from 'vitest'
import type { LocalMember } from '../../localnet/founding.ts'
import type { Proposal } from '../../protocol/community/records.ts'
import { parseContractDid } from '../../protocol/did.ts'
import { signMessage } from '../../protocol/message.ts'
import { writePost } from '../support/hosts/posting.ts'

export type Load = ReturnType<typeof startLoad>

/** Members may change their ballots here, so a message that counted twice would show as a second entry. */
export function startLoad(
  community: string,
  members: LocalMember[],
  hosts: string[],
  { id: proposal, hash }: Proposal,
) {
  const ballots: { member: string; choice: string; height: number }[] = []
  const posts: { id: string; host: string }[] = []
  /** Answers that no fault excuses. */
  const surprises: string[] = []
  let running = true
  let abandoned = false
  onTestFinished(() => {
    running = false
    abandoned = true
  })
  let retries = 0

  async function insist(turn: number, send: (host: string) => Promise<Response>) {
    for (; !abandoned; turn++, retries++, await sleep(100)) {
      const host = hosts[turn % hosts.length] as string
      const answer = await send(host)
        .then(async (response) => ({ status: response.status, body: await response.json() }))
        .catch(() => undefined)
      if (answer === undefined || [429, 503].includes(answer.status)) continue
      if (answer.status < 300) return { host, body: answer.body }
      surprises.push(JSON.stringify(answer))
      break
    }
    return undefined
  }

  async function vote({ did, voter }: LocalMember, turn: number) {
    const choice = turn % 2 === 0 ? 'yes' : 'no'
    const draft = {
      to: parseContractDid(community),
      signer: did,
      action: { vote: { proposal, choice, hash } },
      now: Date.now(),
    }
    const body = JSON.stringify(await signMessage(draft, voter))
    const request = { method: 'POST', body, headers: { 'content-type': 'application/json' } }
    const taken = await insist(turn, (host) => fetch(`${host}/api/v1/contracts/${community}/messages`, request))
    if (taken) ballots.push({ member: did, choice, height: taken.body.height })
  }

  async function post(member: LocalMember, turn: number) {
    const written = await writePost(community, member, `Post ${turn} by ${member.handle}`)
    const taken = await insist(turn, (host) => written.sendTo(host))
    if (taken) posts.push({ id: written.id, host: taken.host })
  }

  const working = members.flatMap((member, index) =>
    [vote, post].map(async (act) => {
      for (let turn = index; running; turn++) {
        await act(member, turn)
        await sleep(act === post ? 1000 : 500)
      }
    }),
  )
  return {
    ballots,
    posts,
    surprises,
    retries: () => retries,
    /** Resolves once everything that was begun is acknowledged. */
    async finish() {
      running = false
      await Promise.all(working)
    },
  }
}
