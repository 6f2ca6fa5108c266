import { expect } from 'vitest'
import { startScriptedPeer } from '../support/fediverse/scripted-peer.ts'
import type { Json } from '../support/loopback.ts'

export type Follower = Awaited<ReturnType<typeof startFollower>>

/** A fediverse server with one account that follows the community through a host. */
export async function startFollower(host: string) {
  const peer = await startScriptedPeer()
  const account = peer.account('reader')
  const received: Json[] = []
  const follower = {
    /** `forgetful` takes an activity and yet reports a failure. */
    state: 'up' as 'up' | 'down' | 'forgetful',
    received,
    close: peer.close,
    /** The distinct ids under which each post was announced whole, by the post's id. */
    announcements() {
      const ids = new Map<string, Set<string>>()
      for (const { type, id, object } of received) {
        if (type !== 'Announce' || object.type !== 'Create' || !object.object.id.includes('/posts/')) continue
        const post = decodeURIComponent(object.object.id.split('/').at(-1))
        ids.set(post, (ids.get(post) ?? new Set()).add(id))
      }
      return ids
    },
  }
  peer.served.set(`${account.id}/inbox`, (async (request: Request) => {
    const { state } = follower
    const activity = await request.json().catch(() => undefined)
    if (state !== 'down' && activity !== undefined) received.push(activity)
    return new Response(null, { status: state === 'up' ? 202 : 503 })
  }) as never)
  const group = `${host}/c/garden`
  expect(await account.send(`${group}/inbox`, { type: 'Follow', object: group })).toMatchObject({ status: 202 })
  await expect.poll(() => received.map(({ type }) => type), { timeout: 60_000 }).toContain('Accept')
  return follower
}
