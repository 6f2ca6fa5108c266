export const postsSchema: string = `
-- A member's DID or a guest's actor id. \`stale\` counts the reasons to judge their objects again.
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

-- Well-signed objects whose author or key this host cannot judge before it has read \`height\`.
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

-- \`rank\` rises with the post's date, so the search index yields the newest first without sorting.
-- \`root\` is null until the post's ancestors have arrived. \`evidence\` lists the objects that decided its status.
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

-- \`post\` is null once its author has deleted it. Each change takes a new revision, which peers page by.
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
`
