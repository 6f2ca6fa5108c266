-- `outside` marks the posts of threads that are not the community's: those of followed accounts, and mentions.
ALTER TABLE posts ADD COLUMN outside INTEGER NOT NULL DEFAULT 0;
UPDATE posts SET outside = 1 WHERE substr(root, 1, 12) = '000000000000';
DROP INDEX feed;
CREATE INDEX feed ON posts (community, time, id) WHERE shown AND parent IS NULL AND NOT outside;
CREATE INDEX held_threads ON posts (community, time, id)
  WHERE guest AND parent IS NULL AND NOT outside AND status = 'disallowed';

-- The members whom guests' posts mention. `member` is a row of `authors`.
CREATE TABLE guest_mentions (
  community INTEGER NOT NULL,
  id TEXT NOT NULL,
  member INTEGER NOT NULL,
  time INTEGER NOT NULL,
  PRIMARY KEY (community, id, member)
) STRICT, WITHOUT ROWID;
CREATE INDEX guest_mentions_by_member ON guest_mentions (member, time, id);

-- Outside accounts that members have mentioned. `name` is `sam@other.example`.
CREATE TABLE account_names (name TEXT PRIMARY KEY, actor TEXT NOT NULL) STRICT, WITHOUT ROWID;
