export const watcherSchema: string = `
-- One row for each contract that the host follows: its cursor, and the block up to which its log is whole.
CREATE TABLE logs (
  id INTEGER PRIMARY KEY,
  did TEXT NOT NULL UNIQUE,
  seq INTEGER NOT NULL,
  hash TEXT NOT NULL,
  writes INTEGER NOT NULL DEFAULT 0,
  complete_height INTEGER,
  complete_time INTEGER,
  trust TEXT,
  -- The head when the host first caught up. Entries up to it are history, not news.
  news_after INTEGER
) STRICT;

CREATE TABLE log_entries (
  log INTEGER NOT NULL REFERENCES logs,
  seq INTEGER NOT NULL,
  height INTEGER NOT NULL,
  time INTEGER NOT NULL,
  kind TEXT NOT NULL,
  text TEXT NOT NULL,
  hash TEXT NOT NULL,
  UNIQUE (log, seq)
) STRICT;
CREATE INDEX log_entries_by_height ON log_entries (log, height, seq);
CREATE INDEX log_entries_by_kind ON log_entries (log, kind, seq);

-- Each value of each record, with the heights [from_height, until_height) at which it held. Rows lie in the order
-- written, so reading a past height never touches later history.
CREATE TABLE records (
  log INTEGER NOT NULL,
  kind TEXT NOT NULL,
  from_height INTEGER NOT NULL,
  position INTEGER NOT NULL,
  until_height INTEGER NOT NULL,
  key TEXT NOT NULL,
  value TEXT NOT NULL,
  PRIMARY KEY (log, kind, from_height, position)
) STRICT, WITHOUT ROWID;
CREATE INDEX records_by_key ON records (log, kind, key, until_height);

-- The name under which each community appears in this host's URLs. It never changes, as ids must not.
CREATE TABLE communities (
  log INTEGER PRIMARY KEY REFERENCES logs,
  slug TEXT NOT NULL UNIQUE
) STRICT;
`
