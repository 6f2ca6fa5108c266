import { createPublicKey, type KeyObject } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import type { ActorKey, RemoteActor } from '../../../protocol/activitystreams/actor.ts'
import { parseMultikey } from '../../../protocol/keys.ts'
import type { Instant } from '../../../protocol/time.ts'
import type { Database } from '../../database/open.ts'

export interface KnownActor {
  readonly actor: RemoteActor
  readonly fetchedAt: Instant
}

export interface KnownActors {
  get(id: string): KnownActor | undefined
  ownerOf(keyId: string): KnownActor | undefined
  put(known: KnownActor): void
  delete(id: string): void
  deleteUnusedSince(time: Instant): void
}

const version = 1

/** The accounts that have been fetched: in SQLite, with the busiest in memory. */
export function createKnownActors(db: Database): KnownActors {
  const recent = new LRUCache<string, KnownActor>({ max: 5000, maxSize: 8_000_000 })
  const owners = new LRUCache<string, string>({ max: 5000 })
  const select = db.prepare<[string], { actor: string; fetched_at: Instant }>(
    `SELECT actor, fetched_at FROM peer_actors WHERE id = ? AND v = ${version}`,
  )
  const selectOwner = db.prepare<[string], string>('SELECT actor FROM peer_keys WHERE id = ?').pluck()
  const insert = db.prepare(`INSERT INTO peer_actors VALUES (?, ${version}, ?, ?)`)
  const insertKey = db.prepare('INSERT OR REPLACE INTO peer_keys VALUES (?, ?)')
  const remove = db.prepare('DELETE FROM peer_actors WHERE id = ?')
  // Once an account is deleted, only the key kept here can check its word that what it left is to be erased.
  const removeUnused = db.prepare(`DELETE FROM peer_actors WHERE fetched_at < ?
    AND NOT EXISTS (SELECT 1 FROM followers WHERE follower = peer_actors.id)
    AND NOT EXISTS (SELECT 1 FROM authors WHERE name = peer_actors.id)`)

  function get(id: string): KnownActor | undefined {
    const row = recent.has(id) ? undefined : select.get(id)
    if (row === undefined) return recent.get(id)
    const known = { actor: JSON.parse(row.actor), fetchedAt: row.fetched_at }
    recent.set(id, known, { size: row.actor.length })
    return known
  }

  return {
    get,
    ownerOf(keyId) {
      const last = recent.get(owners.get(keyId) ?? '')
      if (last?.actor.keys.some((key) => key.id === keyId)) return last
      const id = selectOwner.get(keyId)
      owners.set(keyId, id)
      return id === undefined ? undefined : get(id)
    },
    put: db.transaction(({ actor, fetchedAt }: KnownActor) => {
      recent.delete(actor.id)
      remove.run(actor.id)
      insert.run(actor.id, JSON.stringify(actor), fetchedAt)
      for (const key of actor.keys) insertKey.run(key.id, actor.id)
    }),
    delete(id) {
      recent.delete(id)
      remove.run(id)
    },
    deleteUnusedSince(time) {
      if (removeUnused.run(time).changes > 0) recent.clear()
    },
  }
}

const imported = new WeakMap<ActorKey, KeyObject | undefined>()

/** Undefined for a key that is malformed, too weak, or of a kind that does not sign requests. */
export function publicKeyOf(key: ActorKey): KeyObject | undefined {
  if (!imported.has(key)) imported.set(key, importKey(key))
  return imported.get(key)
}

function importKey({ pem, multikey = '' }: ActorKey): KeyObject | undefined {
  try {
    if (pem === undefined) {
      const { type, bytes } = parseMultikey(multikey)
      const x = Buffer.from(bytes).toString('base64url')
      return type === 'ed25519' ? createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } }) : undefined
    }
    const key = createPublicKey(pem)
    const isStrongRsa = key.asymmetricKeyType === 'rsa' && (key.asymmetricKeyDetails?.modulusLength ?? 0) >= 2048
    return isStrongRsa || key.asymmetricKeyType === 'ed25519' ? key : undefined
  } catch {
    return undefined
  }
}
