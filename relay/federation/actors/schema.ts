export const actorsSchema: string = `
-- Private keys, in PKCS #8. Each is made when its actor first needs it.
CREATE TABLE actor_keys (
  actor TEXT NOT NULL,
  algorithm TEXT NOT NULL,
  key BLOB NOT NULL,
  PRIMARY KEY (actor, algorithm)
) STRICT;
`
