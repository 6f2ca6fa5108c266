-- The headers that prove the last block confirmed on a chain, and the root of its `wasm` store there.
CREATE TABLE chain_proofs (chain TEXT PRIMARY KEY, proof TEXT NOT NULL) STRICT;

-- The nodes of that store's tree that lie between its root and the followed contracts' keys.
CREATE TABLE proof_nodes (
  chain TEXT NOT NULL,
  hash TEXT NOT NULL,
  node TEXT NOT NULL,
  PRIMARY KEY (chain, hash)
) STRICT, WITHOUT ROWID;

-- The proof that came with a log which another host gave while no node answered.
CREATE TABLE copied_proofs (log INTEGER PRIMARY KEY REFERENCES logs, proof TEXT NOT NULL) STRICT;

-- The transactions in which the host has sent each member's message, until the message has expired.
CREATE TABLE sent_messages (
  message BLOB NOT NULL,
  hash TEXT NOT NULL,
  expires INTEGER NOT NULL,
  PRIMARY KEY (message, hash)
) STRICT, WITHOUT ROWID;
CREATE INDEX sent_messages_by_expiry ON sent_messages (expires);
