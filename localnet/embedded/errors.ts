/** The Cosmos SDK's error codes. */
const codes = {
  malformed: 2,
  unauthorized: 4,
  insufficientFunds: 5,
  unsupported: 6,
  unknownAddress: 9,
  insufficientFee: 13,
  invalid: 18,
  notFound: 22,
  wrongSequence: 32,
} as const

/** A refusal by the chain, in wasmd's words where clients go by them. */
export class ChainError extends Error {
  readonly kind: keyof typeof codes

  constructor(kind: keyof typeof codes, message: string) {
    super(message)
    this.kind = kind
  }
}

export function codeOf(error: unknown): number {
  return codes[error instanceof ChainError ? error.kind : 'invalid']
}

export function unsupported(what: string): ChainError {
  const limits = 'it runs contracts and a bank, and gives no proofs, gas figures, past state or IBC'
  return new ChainError('unsupported', `The embedded chain does not support ${what}: ${limits}. Use wasmd for that`)
}
