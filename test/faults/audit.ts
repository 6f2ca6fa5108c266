import { expect } from 'vitest'
import { inspectDatabase } from '../../relay/database/backup.ts'
import { databaseFile } from '../../relay/database/open.ts'
import { feedIds } from '../support/hosts/posting.ts'
import type { World } from '../support/world.ts'
import type { Follower } from './follower.ts'
import type { Load } from './load.ts'

const eventually = <T>(read: () => T) => expect.poll(read, { timeout: 240_000, interval: 500 })

/** Reads the disk of a host that is down, before another host can make good what it lost. */
export function expectPostsOnDisk(dir: string, acknowledged: string[]) {
  const positions = inspectDatabase(databaseFile(dir), (db) => {
    expect(db.pragma('integrity_check', { simple: true })).toBe('ok')
    return db.prepare<[], string>('SELECT position FROM objects').pluck().all()
  })
  const held = positions.join()
  expect(acknowledged.filter((id) => !held.includes(id))).toEqual([])
}

/** The chain, each host and each follower have exactly what was acknowledged. */
export async function expectNothingLostOrDoubled(world: World, load: Load, hosts: string[], followers: Follower[]) {
  expect(load.surprises).toEqual([])
  await world.community.refresh()
  const cast = world.community.entries.flatMap(({ height, change }) => {
    const { kind, member, choice } = change as typeof change & { member: string; choice: string }
    return kind === 'ballot_cast' ? [`${height} ${member} ${choice}`] : []
  })
  expect(cast.sort()).toEqual(load.ballots.map(({ height, member, choice }) => `${height} ${member} ${choice}`).sort())

  const posted = load.posts.map(({ id }) => id).sort()
  const head = { seq: world.community.entries.length, hash: world.community.entries.at(-1)?.hash }
  for (const host of hosts) {
    const log = `${host}/api/v1/contracts/${world.did}/log?after=${head.seq}`
    await eventually(async () => (await (await fetch(log)).json()).head).toEqual(head)
    await eventually(async () => (await feedIds(host, world.did)).sort()).toEqual(posted)
  }
  for (const follower of followers) {
    await eventually(() => [...follower.announcements().keys()].sort()).toEqual(posted)
    // HTTP cannot deliver exactly once. A repeat under the same id is one that every server ignores.
    expect([...follower.announcements()].filter(([, ids]) => ids.size > 1)).toEqual([])
  }
}
