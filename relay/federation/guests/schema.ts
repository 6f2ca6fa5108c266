export const guestsSchema: string = `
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
`
