/** What sort of failure it is, which decides the HTTP status and whether trying again or elsewhere can help. */
export const statusOfKind = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  notFound: 404,
  conflict: 409,
  gone: 410,
  tooLarge: 413,
  refused: 422,
  rateLimited: 429,
  unsupported: 501,
  /** A node or host gave an answer that failed a check. */
  untrustworthy: 502,
  unavailable: 503,
} as const

export type ErrorKind = keyof typeof statusOfKind

/** A failure that a person can act on. The message says what happened and what to do next; `code` is for programs. */
export class ForaError extends Error {
  override readonly name: string = 'ForaError'
  readonly kind: ErrorKind
  readonly code: string

  constructor(kind: ErrorKind, code: string, message: string, options?: ErrorOptions) {
    super(message, options)
    this.kind = kind
    this.code = code
  }
}

/** RFC 9457: how a host reports a `ForaError`. */
export interface Problem {
  readonly title: string
  readonly status: number
  readonly code: string
  readonly detail: string
}

export function toProblem(error: ForaError): Problem {
  return { title: error.kind, status: statusOfKind[error.kind], code: error.code, detail: error.message }
}

/** Reads a host's error response, whatever its body turns out to be. */
export function fromProblem(status: number, body: unknown): ForaError {
  const { code, detail } = (body ?? {}) as Partial<Record<keyof Problem, unknown>>
  const kinds = Object.keys(statusOfKind) as ErrorKind[]
  return new ForaError(
    kinds.find((kind) => statusOfKind[kind] === status) ?? 'unavailable',
    typeof code === 'string' ? code : 'http_error',
    typeof detail === 'string' ? detail : `The host answered with HTTP status ${status}.`,
  )
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** Quotes outside text in a message, cut short so that huge input cannot make a huge error. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 160 ? `${text.slice(0, 160)}…` : text)
}
