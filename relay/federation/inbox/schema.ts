export const inboxSchema: string = `
-- Hashes of the activities that were lately acted on, and of the ids that were taken back before they arrived.
CREATE TABLE inbox_memory (hash BLOB PRIMARY KEY, at INTEGER NOT NULL) STRICT, WITHOUT ROWID;
`
