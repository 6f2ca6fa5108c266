import * as z from 'zod'
import { ForaError } from '../../protocol/errors.ts'

/** The ways in which a node can be caught. Each is an error code. */
export type Misbehaviour =
  | 'malformed_answer'
  | 'changed_entry'
  | 'hidden_entry'
  | 'forged_head'
  | 'forged_value'
  | 'malformed_proof'
  | 'proof_for_another_key'
  | 'forged_header'
  | 'too_few_signatures'
  | 'repeated_signature'
  | 'bad_signature'
  | 'future_header'
  | 'stale_height'
  | 'wrong_checkpoint'

export function misbehaviour(code: Misbehaviour, message: string): ForaError {
  return new ForaError('untrustworthy', code, message)
}

export function parseAnswer<T>(schema: z.ZodType<T>, answer: unknown, what: string): T {
  const result = schema.safeParse(answer)
  if (!result.success) throw misbehaviour('malformed_answer', `${what} is malformed: ${z.prettifyError(result.error)}`)
  return result.data
}
