-- The communities that this host founded. A row is written before anything is sent, so that no crash loses one.
CREATE TABLE foundings (
  salt BLOB PRIMARY KEY,
  did TEXT NOT NULL UNIQUE,
  time INTEGER NOT NULL,
  is_done INTEGER NOT NULL DEFAULT 0
) STRICT;
