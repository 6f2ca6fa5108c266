export const operationsSchema: string = `
-- One row: the first public address under which this database was served.
CREATE TABLE origin (url TEXT NOT NULL) STRICT;
`
