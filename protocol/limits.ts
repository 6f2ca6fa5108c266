export interface Limit {
  readonly value: number
  /** What is limited, with the unit, as it reads in the manual's table. */
  readonly what: string
}

/** Every limit of size, nesting and rate that hosts and clients enforce. docs/limits.md is checked against it. */
export const limits = {
  requestBytes: { value: 262_144, what: 'Bytes in a JSON request to a host' },
  messageBytes: { value: 65_536, what: 'Characters in the payload of a signed governance message' },
  logPageEntries: { value: 1000, what: 'Entries in a page of a log served by a host' },
  inputFileBytes: { value: 16_777_216, what: 'Bytes in a configuration, founding, action or member file' },
  fetchBytes: { value: 1_048_576, what: 'Bytes in a document fetched from another server' },
  fetchMs: { value: 10_000, what: 'Milliseconds for one request to another server' },
  fetchRedirects: { value: 3, what: 'Redirects followed in one request to another server' },
} as const satisfies Record<string, Limit>
