export const publishingSchema: string = `
-- The last log entry and the last change to posts that have been turned into deliveries.
CREATE TABLE publishing_cursors (
  community INTEGER PRIMARY KEY,
  entry INTEGER NOT NULL,
  change INTEGER NOT NULL
) STRICT;

-- Sent activities that cannot be made again from the log or from a post, kept so that their ids can be fetched.
CREATE TABLE activities (id TEXT PRIMARY KEY, subject TEXT NOT NULL, activity TEXT NOT NULL) STRICT;
CREATE INDEX activities_by_subject ON activities (subject);
`
