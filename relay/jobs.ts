import type { HostContext } from './context.ts'

/** The host's jobs, each given what it needs. They start in this order and stop in reverse. */
export type Jobs = {}

export function createJobs(context: HostContext): Jobs {
  return {}
}
