export const receiptsSchema: string = `
-- Proofs of a community's head, each the first that the host had after some decision. A receipt holds every entry up
-- to a proved head, so an early proof keeps it short, and nodes soon prune the state from which one could be made.
CREATE TABLE receipt_proofs (
  community INTEGER NOT NULL REFERENCES logs,
  seq INTEGER NOT NULL,
  proof TEXT NOT NULL,
  PRIMARY KEY (community, seq)
) STRICT;
`
