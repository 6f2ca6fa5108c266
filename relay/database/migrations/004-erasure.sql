-- The objects whose text has been overwritten. A post leaves a tombstone, which other hosts are given in its place.
-- `vouched`: made here, or taken from a source that is trusted with it. `final`: its cause holds, so it stays erased.
CREATE TABLE erasures (
  object INTEGER PRIMARY KEY,
  tombstone TEXT,
  vouched INTEGER NOT NULL,
  final INTEGER NOT NULL
) STRICT;

-- The files of removed posts. `since` is the time of the removal.
CREATE TABLE banned_files (
  community INTEGER NOT NULL,
  post TEXT NOT NULL,
  hash TEXT NOT NULL,
  since INTEGER NOT NULL,
  PRIMARY KEY (community, post, hash)
) STRICT, WITHOUT ROWID;
CREATE INDEX banned_files_by_hash ON banned_files (hash);

-- The posts and files that this host's operator refuses. A file that went with a post names it as `post`.
CREATE TABLE takedowns (
  target TEXT PRIMARY KEY,
  reason TEXT NOT NULL,
  time INTEGER NOT NULL,
  post TEXT,
  applied INTEGER NOT NULL DEFAULT 0
) STRICT, WITHOUT ROWID;
CREATE INDEX pending_takedowns ON takedowns (target) WHERE NOT applied;

ALTER TABLE posts ADD COLUMN erases_at INTEGER;
CREATE INDEX posts_to_erase ON posts (community, erases_at) WHERE erases_at IS NOT NULL;

ALTER TABLE posts ADD COLUMN active INTEGER;
UPDATE posts SET active = max(time, coalesce((
  SELECT max(time) FROM posts AS reply INDEXED BY replies_by_root
  WHERE community = posts.community AND root = posts.id AND parent IS NOT NULL AND shown
), 0)) WHERE parent IS NULL;
CREATE INDEX active_threads ON posts (community, active, id) WHERE shown AND parent IS NULL AND NOT outside;

DROP TABLE post_search;
ALTER TABLE posts ADD COLUMN searchable INTEGER NOT NULL DEFAULT 0;

-- The folded words of shown posts, by `rank`. It keeps them, since only then can it erase them from its index.
CREATE VIRTUAL TABLE post_search USING fts5 (text, tokenize = 'ascii', columnsize = 0);
INSERT INTO post_search (post_search, rank) VALUES ('secure-delete', 1);

-- The folded words of proposals and rules. The upper half of a rowid is the community.
CREATE VIRTUAL TABLE governance_search USING fts5 (text, content = '', contentless_delete = 1, tokenize = 'ascii');

-- How many of a community's proposals are in `governance_search`, and which rules.
CREATE TABLE governance_search_cursors (
  community INTEGER PRIMARY KEY,
  proposals INTEGER NOT NULL,
  rules TEXT NOT NULL
) STRICT;

-- The threads that proposals link to.
CREATE TABLE proposal_threads (
  community INTEGER NOT NULL,
  post TEXT NOT NULL,
  proposal INTEGER NOT NULL,
  PRIMARY KEY (community, post, proposal)
) STRICT, WITHOUT ROWID;

-- The first release kept the files of deleted posts for a week.
DELETE FROM images WHERE hash NOT IN (SELECT hash FROM image_uses);

-- Judging everything again erases what was deleted, edited or removed before, and fills the search index.
UPDATE authors SET stale = stale + 1;
