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

-- One row: the first public address under which this database was served.
CREATE TABLE origin (url TEXT NOT NULL) STRICT;

-- The account from which the host pays for gas, unless its operator names another.
CREATE TABLE account (mnemonic TEXT NOT NULL) STRICT;

-- Gas paid on the current UTC day: for one signer, or for a group of them.
CREATE TABLE gas_paid (
  day INTEGER NOT NULL,
  payee TEXT NOT NULL,
  gas INTEGER NOT NULL,
  PRIMARY KEY (day, payee)
) STRICT, WITHOUT ROWID;

-- Members' requests that are still young enough to be sent again. A nonce is kept as a hash, which names nobody.
CREATE TABLE used_nonces (
  expires INTEGER NOT NULL,
  nonce BLOB NOT NULL,
  PRIMARY KEY (expires, nonce)
) STRICT, WITHOUT ROWID;

-- A member's DID or a guest's actor id. `stale` counts the reasons to judge their objects again.
CREATE TABLE authors (
  id INTEGER PRIMARY KEY,
  community INTEGER NOT NULL,
  name TEXT NOT NULL,
  guest TEXT,
  stale INTEGER NOT NULL DEFAULT 0,
  UNIQUE (name, community)
) STRICT;
CREATE INDEX stale_authors ON authors (community) WHERE stale > 0;

-- What each member's document last said, so that posts stay readable while a did:web server is down.
CREATE TABLE signing_keys (did TEXT PRIMARY KEY, keys TEXT NOT NULL) STRICT;

-- The set that hosts replicate, in the order of arrival. Every table below but the guests' is derived from it.
CREATE TABLE objects (
  seq INTEGER PRIMARY KEY,
  community INTEGER NOT NULL,
  position TEXT NOT NULL,
  author INTEGER NOT NULL,
  subject TEXT NOT NULL,
  activity TEXT NOT NULL,
  UNIQUE (community, position)
) STRICT;
CREATE INDEX objects_by_subject ON objects (author, subject);

-- Well-signed objects whose author or key this host cannot judge before it has read `height`.
CREATE TABLE waiting_objects (
  community INTEGER NOT NULL,
  position TEXT NOT NULL,
  sender TEXT NOT NULL,
  source TEXT NOT NULL,
  height INTEGER NOT NULL,
  since INTEGER NOT NULL,
  activity TEXT NOT NULL,
  UNIQUE (community, position)
) STRICT;

-- The height whose bans and members the tables below reflect, and when the host first held this community's posts.
CREATE TABLE post_cursors (community INTEGER PRIMARY KEY, height INTEGER NOT NULL, since INTEGER NOT NULL) STRICT;

-- `rank` rises with the post's date, so the search index yields the newest first without sorting.
-- `root` is null until the post's ancestors have arrived. `evidence` lists the objects that decided its status.
CREATE TABLE posts (
  rank INTEGER PRIMARY KEY,
  community INTEGER NOT NULL,
  id TEXT NOT NULL,
  author INTEGER NOT NULL,
  guest INTEGER NOT NULL,
  parent TEXT,
  parent_author INTEGER,
  root TEXT,
  depth INTEGER NOT NULL,
  time INTEGER NOT NULL,
  status TEXT NOT NULL,
  version TEXT NOT NULL,
  evidence TEXT NOT NULL,
  shown INTEGER NOT NULL,
  was_shown INTEGER NOT NULL,
  UNIQUE (community, id)
) STRICT;
CREATE INDEX feed ON posts (community, time, id) WHERE shown AND parent IS NULL AND NOT guest;
CREATE INDEX posts_by_author ON posts (author, time, id) WHERE shown;
CREATE INDEX replies_by_root ON posts (community, root, time, id, shown) WHERE parent IS NOT NULL;
CREATE INDEX replies_by_parent ON posts (community, parent, shown) WHERE parent IS NOT NULL;
CREATE INDEX replies_by_parent_author ON posts (parent_author, time, id) WHERE shown AND parent_author IS NOT NULL;
CREATE INDEX posts_by_guest ON posts (author, id) WHERE guest;
CREATE INDEX orphans ON posts (author) WHERE root IS NULL;

CREATE VIRTUAL TABLE post_search USING fts5 (
  text, content = '', contentless_delete = 1, tokenize = 'unicode61 remove_diacritics 2'
);

-- The likes, follows, reports, profiles and moves in force: a member's by its object, a guest's by its activity's id.
CREATE TABLE statements (
  community INTEGER NOT NULL,
  kind TEXT NOT NULL,
  subject TEXT NOT NULL,
  author INTEGER NOT NULL,
  time INTEGER NOT NULL,
  object INTEGER,
  activity TEXT,
  reason TEXT,
  counts INTEGER NOT NULL DEFAULT 1,
  UNIQUE (community, kind, subject, author)
) STRICT;
CREATE INDEX statements_by_author ON statements (author, kind, subject);
CREATE INDEX reports ON statements (community, time) WHERE kind = 'report';

-- Each direct message, under its sender and under each recipient.
CREATE TABLE mailboxes (
  community INTEGER NOT NULL,
  member TEXT NOT NULL,
  time INTEGER NOT NULL,
  position TEXT NOT NULL,
  PRIMARY KEY (community, member, time, position)
) STRICT, WITHOUT ROWID;

-- `post` is null once its author has deleted it. Each change takes a new revision, which peers page by.
CREATE TABLE guest_posts (
  revision INTEGER PRIMARY KEY AUTOINCREMENT,
  community INTEGER NOT NULL,
  id TEXT NOT NULL,
  url TEXT NOT NULL,
  post TEXT,
  UNIQUE (community, id)
) STRICT;

CREATE TABLE post_changes (
  seq INTEGER PRIMARY KEY,
  community INTEGER NOT NULL,
  kind TEXT NOT NULL,
  subject TEXT NOT NULL,
  author INTEGER NOT NULL,
  undone INTEGER NOT NULL,
  news INTEGER NOT NULL
) STRICT;
CREATE INDEX post_changes_by_community ON post_changes (community);

CREATE TABLE images (hash TEXT PRIMARY KEY, type TEXT NOT NULL, unused_since INTEGER, bytes BLOB NOT NULL) STRICT;

-- Which post or profile names which image, and whether this host holds the file.
CREATE TABLE image_uses (
  author INTEGER NOT NULL,
  subject TEXT NOT NULL,
  hash TEXT NOT NULL,
  community INTEGER NOT NULL,
  shown INTEGER NOT NULL,
  held INTEGER NOT NULL,
  PRIMARY KEY (author, subject, hash)
) STRICT, WITHOUT ROWID;
CREATE INDEX image_uses_by_hash ON image_uses (hash);
CREATE INDEX missing_images ON image_uses (community, hash) WHERE shown AND NOT held;

-- Hosts that were announced and have shown that they serve the community. `source` is who told of them.
CREATE TABLE peer_hosts (
  community INTEGER NOT NULL,
  origin TEXT NOT NULL,
  source TEXT NOT NULL,
  answered INTEGER NOT NULL,
  PRIMARY KEY (community, origin)
) STRICT, WITHOUT ROWID;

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

-- Hashes of the activities that were lately acted on, and of the ids that were taken back before they arrived.
CREATE TABLE inbox_memory (hash BLOB PRIMARY KEY, at INTEGER NOT NULL) STRICT, WITHOUT ROWID;

-- Posts to fetch from their origin. "source" is the server that told of one; "round" rises when it is told again.
CREATE TABLE wanted_posts (
  community INTEGER NOT NULL,
  url TEXT NOT NULL,
  origin TEXT NOT NULL,
  source TEXT NOT NULL,
  said_deleted INTEGER NOT NULL,
  round INTEGER NOT NULL,
  attempts INTEGER NOT NULL,
  due INTEGER NOT NULL,
  PRIMARY KEY (community, url)
) STRICT, WITHOUT ROWID;
CREATE INDEX wanted_posts_by_due ON wanted_posts (due);
CREATE INDEX untried_posts_by_source ON wanted_posts (source) WHERE attempts = 0;

-- Proofs of a community's head, each the first that the host had after some decision. A receipt holds every entry up
-- to a proved head, so an early proof keeps it short, and nodes soon prune the state from which one could be made.
CREATE TABLE receipt_proofs (
  community INTEGER NOT NULL REFERENCES logs,
  seq INTEGER NOT NULL,
  proof TEXT NOT NULL,
  PRIMARY KEY (community, seq)
) STRICT;

-- Private keys, in PKCS #8. Each is made when its actor first needs it.
CREATE TABLE actor_keys (
  actor TEXT NOT NULL,
  algorithm TEXT NOT NULL,
  key BLOB NOT NULL,
  PRIMARY KEY (actor, algorithm)
) STRICT;

-- `follow` is the id of the Follow, by which an Undo may name it.
CREATE TABLE followers (
  actor TEXT NOT NULL,
  follower TEXT NOT NULL,
  follow TEXT,
  inbox TEXT NOT NULL,
  shared_inbox TEXT,
  PRIMARY KEY (actor, follower)
) STRICT, WITHOUT ROWID;
CREATE INDEX followers_by_follower ON followers (follower);
CREATE INDEX followers_by_inbox ON followers (coalesce(shared_inbox, inbox));

-- The Follows that this host has sent for members.
CREATE TABLE sent_follows (
  actor TEXT NOT NULL,
  target TEXT NOT NULL,
  follow TEXT NOT NULL,
  PRIMARY KEY (actor, target)
) STRICT, WITHOUT ROWID;

-- The actors whose followers have been sent a Move.
CREATE TABLE moved_actors (actor TEXT PRIMARY KEY, target TEXT NOT NULL) STRICT, WITHOUT ROWID;

-- An activity on its way out, with its context and without its proof. `subject` is what it is about.
CREATE TABLE parcels (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  community TEXT NOT NULL,
  subject TEXT NOT NULL,
  queued INTEGER NOT NULL,
  activity TEXT NOT NULL
) STRICT;
CREATE INDEX parcels_by_subject ON parcels (subject);

-- `address` is an inbox, or an actor whose inbox is looked up when its turn comes.
CREATE TABLE deliveries (
  address TEXT NOT NULL,
  parcel INTEGER NOT NULL REFERENCES parcels ON DELETE CASCADE,
  is_actor INTEGER NOT NULL,
  PRIMARY KEY (address, parcel)
) STRICT, WITHOUT ROWID;
CREATE INDEX deliveries_by_parcel ON deliveries (parcel);

CREATE TABLE paused_addresses (
  address TEXT PRIMARY KEY,
  failures INTEGER NOT NULL,
  until INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- The last log entry and the last change to posts that have been turned into deliveries.
CREATE TABLE publishing_cursors (
  community INTEGER PRIMARY KEY,
  entry INTEGER NOT NULL,
  change INTEGER NOT NULL
) STRICT;

-- Sent activities that cannot be made again from the log or from a post, kept so that their ids can be fetched.
CREATE TABLE activities (id TEXT PRIMARY KEY, subject TEXT NOT NULL, activity TEXT NOT NULL) STRICT;
CREATE INDEX activities_by_subject ON activities (subject);
