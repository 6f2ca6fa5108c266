export const mediaSchema: string = `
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
`
