export const peersSchema: string = `
-- Accounts on other servers, as last fetched. "actor" is a RemoteActor in JSON, at version "v".
CREATE TABLE peer_actors (
  id TEXT PRIMARY KEY,
  v INTEGER NOT NULL,
  actor TEXT NOT NULL,
  fetched_at INTEGER NOT NULL
) STRICT;
CREATE INDEX peer_actors_by_age ON peer_actors (fetched_at);

CREATE TABLE peer_keys (
  id TEXT PRIMARY KEY,
  actor TEXT NOT NULL REFERENCES peer_actors ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
CREATE INDEX peer_keys_by_actor ON peer_keys (actor);

-- A server without a row gets draft-cavage.
CREATE TABLE peer_schemes (
  origin TEXT PRIMARY KEY,
  scheme TEXT NOT NULL
) STRICT, WITHOUT ROWID;
`
