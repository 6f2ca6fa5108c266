export const governanceSchema: string = `
-- The account from which the host pays for gas, unless its operator names another.
CREATE TABLE account (mnemonic TEXT NOT NULL) STRICT;

-- Gas paid on the current UTC day: for one signer, or for a group of them.
CREATE TABLE gas_paid (
  day INTEGER NOT NULL,
  payee TEXT NOT NULL,
  gas INTEGER NOT NULL,
  PRIMARY KEY (day, payee)
) STRICT, WITHOUT ROWID;
`
