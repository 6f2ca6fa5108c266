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
  activityBytes: { value: 524_288, what: 'Bytes in an activity posted by another server' },
  activityDepth: { value: 32, what: 'Levels of nesting in a document from another server' },
  activityIdLength: { value: 2048, what: 'Characters in an id from another server' },
  aliasedValues: { value: 5000, what: 'Values in a document that must be read through JSON-LD expansion' },
  aliasedContexts: { value: 32, what: 'Contexts in a document that must be read through JSON-LD expansion' },
  httpSignatureSeconds: { value: 3600, what: "Seconds between another server's signature and the host's clock" },
  actorKeys: { value: 8, what: 'Keys read from one outside account' },
  actorFetches: { value: 6, what: 'Fetches of one outside account or key in a minute' },
  serverFetches: { value: 1200, what: 'Documents fetched from one server in a minute' },
  validators: { value: 1000, what: 'Validators of a chain whose headers are checked' },
  proofDepth: { value: 128, what: 'Steps in a Merkle proof' },
  unprovedBytes: {
    value: 48_000_000,
    what: 'Characters of log held until its head is proved; the rest is fetched twice',
  },
  receiptBytes: { value: 64_000_000, what: "Bytes in a decision's receipt" },
  guestHtmlLength: { value: 131_072, what: 'Characters of HTML in a post from the fediverse' },
  guestHtmlDepth: { value: 32, what: 'Levels of nesting kept in the HTML of a post from the fediverse' },
  guestAttachments: { value: 16, what: 'Attachments linked from a post from the fediverse' },
  threadFetchPages: { value: 5, what: "Pages read from another server's thread to find missing posts" },
  missingAncestors: { value: 16, what: 'Missing posts fetched above one reply' },
} as const satisfies Record<string, Limit>
