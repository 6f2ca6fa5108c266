export const replicationSchema: string = `
-- Hosts that were announced and have shown that they serve the community. \`source\` is who told of them.
CREATE TABLE peer_hosts (
  community INTEGER NOT NULL,
  origin TEXT NOT NULL,
  source TEXT NOT NULL,
  answered INTEGER NOT NULL,
  PRIMARY KEY (community, origin)
) STRICT, WITHOUT ROWID;
`
