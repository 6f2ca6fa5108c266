// The baseline, in a process of its own: Fedify's checks, then the same sanitiser and the same shared durable commit.
import { createFederation, MemoryKvStore } from '@fedify/fedify'
import { Create, Like, Note } from '@fedify/vocab'
import Sqlite from 'better-sqlite3'
import { Sql } from '../../relay/database/statements.ts'
import { sanitise } from '../../relay/federation/guests/html.ts'
import { createSharedCommit } from '../../relay/federation/inbox/shared-commit.ts'
import { listen } from '../../relay/http/server.ts'

const db = new Sqlite(process.argv[2])
db.pragma('journal_mode = WAL')
db.pragma('synchronous = FULL')
db.exec('CREATE TABLE received (id TEXT PRIMARY KEY, actor TEXT, subject TEXT, html TEXT)')
const sql = new Sql(db)
const commit = createSharedCommit(sql)
const store = (...row: (URL | string | null)[]): Promise<void> =>
  commit(() => sql.run('INSERT OR IGNORE INTO received VALUES (?, ?, ?, ?)', ...row.map(String)))

// Its keys and duplicates stay in memory, which favours it.
const federation = createFederation<undefined>({ kv: new MemoryKvStore(), allowPrivateAddress: true })
federation.setActorDispatcher('/users/{identifier}', () => null).setKeyPairsDispatcher(() => [])
federation
  .setInboxListeners('/users/{identifier}/inbox', '/inbox')
  .on(Like, (_, like) => store(like.id, like.actorId, like.objectId, ''))
  .on(Create, async (context, create) => {
    const note = await create.getObject(context)
    if (note instanceof Note) await store(note.id, create.actorId, note.replyTargetId, sanitise(String(note.content)))
  })

const server = await listen('127.0.0.1', 0)
server.serve((request) => federation.fetch(request, { contextData: undefined }))
process.send?.(`http://127.0.0.1:${server.port}`)
process.on('disconnect', () => process.exit())
