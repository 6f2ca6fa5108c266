// Copies the write-ahead log into the database, and waits for the disk, away from the event loop.
import { workerData } from 'node:worker_threads'
import Sqlite from 'better-sqlite3'

const db = new Sqlite(workerData, { fileMustExist: true })
try {
  db.pragma('wal_checkpoint(PASSIVE)')
} finally {
  db.close()
}
