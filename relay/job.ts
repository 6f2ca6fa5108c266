import type { Env, Hono } from 'hono'

/** One part of a host: routes, background work, or both. */
export interface Job {
  readonly routes?: Hono<Env>
  start?(): void
  stop?(): Promise<void> | void
}
