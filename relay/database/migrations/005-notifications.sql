-- What concerns each member. It holds nobody's words: those are looked up when it is read or sent.
-- `member` and `actor` are authors. `subject` is a post, a proposal or a log entry, as `kind` says.
CREATE TABLE notifications (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  member INTEGER NOT NULL,
  kind TEXT NOT NULL,
  subject TEXT NOT NULL,
  actor INTEGER,
  time INTEGER NOT NULL,
  unread INTEGER NOT NULL DEFAULT 1,
  UNIQUE (subject, kind, member)
) STRICT;
CREATE INDEX notifications_by_member ON notifications (member);
CREATE INDEX unread_notifications ON notifications (member) WHERE unread;
CREATE INDEX notifications_from_people ON notifications (member, time) WHERE actor IS NOT NULL;

-- What every member is to be told. `after` is the last handle reached, and null once all are.
CREATE TABLE broadcasts (
  id INTEGER PRIMARY KEY,
  community INTEGER NOT NULL,
  kind TEXT NOT NULL,
  subject TEXT NOT NULL,
  time INTEGER NOT NULL,
  after TEXT DEFAULT '',
  UNIQUE (community, kind, subject)
) STRICT;
CREATE INDEX unfinished_broadcasts ON broadcasts (community) WHERE after IS NOT NULL;

-- The last entry of each log, and the last change to a community's posts, that members have been told of.
CREATE TABLE notification_cursors (log INTEGER PRIMARY KEY, entry INTEGER NOT NULL, change INTEGER NOT NULL) STRICT;
INSERT INTO notification_cursors
  SELECT id, seq, (SELECT coalesce(max(seq), 0) FROM post_changes) FROM logs WHERE complete_height IS NOT NULL;

-- Where members want to be told, and the queue: at `due`, what follows the notification `sent` goes out.
-- `token` unsubscribes. `mailbox` confirms, and is null once it has. A daily digest goes out at the hour of `since`.
CREATE TABLE subscriptions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  member INTEGER NOT NULL,
  medium TEXT NOT NULL,
  address TEXT NOT NULL,
  keys TEXT,
  label TEXT,
  daily INTEGER NOT NULL,
  since INTEGER NOT NULL,
  token TEXT NOT NULL UNIQUE,
  mailbox TEXT,
  sent INTEGER NOT NULL,
  due INTEGER,
  failures INTEGER NOT NULL DEFAULT 0,
  failure TEXT,
  UNIQUE (member, medium, address)
) STRICT;
CREATE INDEX due_subscriptions ON subscriptions (medium, due) WHERE due IS NOT NULL;
CREATE INDEX unconfirmed_subscriptions ON subscriptions (mailbox) WHERE mailbox IS NOT NULL;

-- Keyed hashes of the mailboxes that were asked to confirm and have not answered. None is asked twice.
CREATE TABLE asked_mailboxes (mailbox TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;

-- The key that identifies this host to push services, and the one behind links that confirm an address.
CREATE TABLE notification_keys (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
