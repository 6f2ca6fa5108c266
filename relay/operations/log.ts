import { type DestinationStream, type Logger, pino, stdTimeFunctions } from 'pino'
import { ForaError, messageOf } from '../../protocol/errors.ts'

/** Only what is named here: an error's other fields may hold a request, and with it a secret. */
function describeError(error: unknown): Record<string, unknown> {
  if (error instanceof ForaError) return { code: error.code, message: error.message }
  const { code, stack } = (error ?? {}) as NodeJS.ErrnoException
  return { code, message: messageOf(error), stack }
}

/** One JSON object a line, with `level`, `time` and `msg`. */
export function createLog(level: string, destination?: DestinationStream): Logger {
  return pino(
    {
      level,
      base: null,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    destination,
  )
}
