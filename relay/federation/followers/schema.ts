export const followersSchema: string = `
-- \`follow\` is the id of the Follow, by which an Undo may name it.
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
`
