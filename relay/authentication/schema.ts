export const authenticationSchema: string = `
-- Members' requests that are still young enough to be sent again. A nonce is kept as a hash, which names nobody.
CREATE TABLE used_nonces (
  expires INTEGER NOT NULL,
  nonce BLOB NOT NULL,
  PRIMARY KEY (expires, nonce)
) STRICT, WITHOUT ROWID;
`
