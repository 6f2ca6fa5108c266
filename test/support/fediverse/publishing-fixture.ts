import { expect, vi } from 'vitest'
import type { HostContext } from '../../../relay/context.ts'
import type { Json } from '../loopback.ts'
import { expectSoundJsonLd } from './json-ld.ts'
import { startScriptedPeer } from './scripted-peer.ts'

export type Watching = Awaited<ReturnType<typeof startWatching>>

interface Publishing {
  readonly context: HostContext
}

export const eventually = <T>(check: () => T) => vi.waitFor(check, { timeout: 30_000, interval: 10 })

/** Until a host has published and delivered all that it holds. */
export function drained({ context: { db } }: Publishing) {
  const pending = db.prepare(`SELECT (SELECT count(*) FROM deliveries)
    + (SELECT count(*) FROM post_changes WHERE seq > (SELECT coalesce(max(change), 0) FROM publishing_cursors))
    + (SELECT count(*) FROM authors WHERE stale > 0)
    + (SELECT count(*) FROM log_entries JOIN logs ON id = log JOIN communities USING (log)
       WHERE log_entries.seq > coalesce((SELECT max(entry) FROM publishing_cursors), news_after))`)
  return eventually(() => expect(pending.pluck().get()).toBe(0))
}

/** What another server gets from an address. Whatever it is, it must be sound JSON-LD. */
export async function fetchObject(url: string): Promise<Json> {
  const response = await fetch(url, { headers: { accept: 'application/activity+json' } })
  const json = await response.json()
  if (response.ok) await expectSoundJsonLd(json)
  return { ...json, http: response.status }
}

/** The types of an activity and of those inside it: `Announce Create Note`. */
export function shapeOf(activity: Json): string {
  return activity.object?.type ? `${activity.type} ${shapeOf(activity.object)}` : activity.type
}

/** A fediverse server with one account, which keeps what it is sent. */
export async function startWatching(software?: string) {
  const peer = await startScriptedPeer()
  if (software !== undefined) peer.runs(software)
  const account = peer.account('bob', { endpoints: { sharedInbox: `${peer.origin}/inbox` } })
  return {
    ...peer,
    bob: account,
    async follow(actor: string, as = account) {
      expect(await as.send(`${actor}/inbox`, { type: 'Follow', object: actor })).toMatchObject({ status: 202 })
    },
    /** What has come since the last call, once the hosts have nothing more to send. */
    async take(...hosts: Publishing[]): Promise<Json[]> {
      for (const host of hosts) await drained(host)
      const taken = peer.delivered.splice(0)
      // A guest's activity is passed on unchanged, and its terms are its own server's affair.
      const isOwn = ({ actor, object }: Json) =>
        actor.includes('/c/') && (object.type === 'Follow' || (object.actor ?? actor).includes('/c/'))
      for (const activity of taken.filter(isOwn)) await expectSoundJsonLd(activity)
      return taken
    },
  }
}
