// What all of the library's calls share: their arguments are checked, and those that wait can be aborted.
import * as z from 'zod'
import { toDotPath } from 'zod/v4/core'
import { ForaError } from '../protocol/errors.ts'

export interface CallOptions {
  /** Ends the wait, with the signal's reason. What was sent by then may still take effect. */
  readonly signal?: AbortSignal
}

/** @internal */
export const pageShape = { after: z.string().optional(), limit: z.int().min(1).optional() }

/** @internal */
export const proposalId: z.ZodType<number> = z.int().min(1)

/** @internal */
export function invalidArgument(name: string, reason: string): ForaError {
  return new ForaError('invalid', 'invalid_argument', `${name}: ${reason.replace(/\.$/, '')}.`)
}

/** @internal */
export function checked<T>(name: string, schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  const { path = [], message = '' } = result.error.issues[0] ?? {}
  throw invalidArgument(toDotPath([name, ...path]), message.replace(/^Invalid (input|option): /, ''))
}

/**
 * An unknown option is refused: a misspelt `checkpoint` or `height` would otherwise give a wrong answer quietly.
 * @internal
 */
export function checkedOptions<Shape extends z.ZodRawShape>(
  shape: Shape,
  options: unknown,
): z.output<z.ZodObject<Shape>> & CallOptions {
  const schema = z.strictObject({ ...shape, signal: z.instanceof(AbortSignal).optional() })
  return checked('options', schema, options === undefined ? {} : options) as never
}

/**
 * An object of the caller's that has these methods. It is passed on as it is, so that they keep their `this`.
 * @internal
 */
export function withMethods<T>(...names: (keyof T & string)[]): z.ZodType<T> {
  const fits = (value: unknown): boolean => names.every((name) => typeof Object(value)[name] === 'function')
  return z.custom<T>(fits, `expected an object with ${names.map((name) => `${name}()`).join(' and ')}`)
}

/**
 * The work itself runs on: calls share their reads, so one caller's signal must not fail another's.
 * @internal
 */
export async function abortable<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
  signal?.throwIfAborted()
  let abort = (): void => {}
  try {
    return await new Promise<T>((resolve, reject) => {
      abort = () => reject(signal?.reason)
      signal?.addEventListener('abort', abort)
      work().then(resolve, reject)
    })
  } finally {
    signal?.removeEventListener('abort', abort)
  }
}
