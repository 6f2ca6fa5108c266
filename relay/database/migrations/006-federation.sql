-- The account has rejected the Follow, or has blocked the member.
ALTER TABLE sent_follows ADD COLUMN refused INTEGER NOT NULL DEFAULT 0;
CREATE INDEX refused_follows ON sent_follows (target) WHERE refused;

-- `said` has a bit for each thing that was said of the post: 1, that it is deleted; 2, that it is back.
ALTER TABLE post_fetches RENAME COLUMN said_deleted TO said;

-- The outside accounts to which a member's post was sent by name. They get its edits and its deletion too.
CREATE TABLE post_recipients (
  community INTEGER NOT NULL,
  post TEXT NOT NULL,
  actor TEXT NOT NULL,
  PRIMARY KEY (community, post, actor)
) STRICT, WITHOUT ROWID;

-- Mentions of accounts that the host has not found yet. With `news`, the post goes to each once it is found.
CREATE TABLE mention_lookups (
  community TEXT NOT NULL,
  post TEXT NOT NULL,
  name TEXT NOT NULL,
  news INTEGER NOT NULL,
  attempts INTEGER NOT NULL,
  due INTEGER NOT NULL,
  PRIMARY KEY (community, post, name)
) STRICT, WITHOUT ROWID;
CREATE INDEX mention_lookups_by_due ON mention_lookups (due);
