export const deliverySchema: string = `
-- An activity on its way out, with its context and without its proof. \`subject\` is what it is about.
CREATE TABLE parcels (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  community TEXT NOT NULL,
  subject TEXT NOT NULL,
  queued INTEGER NOT NULL,
  activity TEXT NOT NULL
) STRICT;
CREATE INDEX parcels_by_subject ON parcels (subject);

-- \`address\` is an inbox, or an actor whose inbox is looked up when its turn comes.
CREATE TABLE deliveries (
  address TEXT NOT NULL,
  parcel INTEGER NOT NULL REFERENCES parcels ON DELETE CASCADE,
  is_actor INTEGER NOT NULL,
  PRIMARY KEY (address, parcel)
) STRICT, WITHOUT ROWID;
CREATE INDEX deliveries_by_parcel ON deliveries (parcel);

CREATE TABLE paused_addresses (
  address TEXT PRIMARY KEY,
  failures INTEGER NOT NULL,
  until INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
`
