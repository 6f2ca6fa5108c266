-- The members of other communities with whom a member exchanges direct messages, and the Person that reaches each.
-- `guessed`: it was found by its DID alone.
CREATE TABLE correspondents (
  community INTEGER NOT NULL,
  member TEXT NOT NULL,
  did TEXT NOT NULL,
  actor TEXT NOT NULL,
  address TEXT NOT NULL,
  guessed INTEGER NOT NULL,
  PRIMARY KEY (community, member, did)
) STRICT, WITHOUT ROWID;

-- Encrypted messages from other communities, as their senders signed them, under each recipient here.
CREATE TABLE guest_messages (
  community INTEGER NOT NULL,
  id TEXT NOT NULL,
  member TEXT NOT NULL,
  time INTEGER NOT NULL,
  arrived INTEGER NOT NULL,
  author INTEGER NOT NULL,
  activity TEXT NOT NULL,
  UNIQUE (community, id, member)
) STRICT;
CREATE INDEX guest_messages_by_member ON guest_messages (community, member, time, id);
CREATE INDEX guest_messages_by_arrival ON guest_messages (community, member, arrived);
