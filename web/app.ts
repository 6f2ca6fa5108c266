import type { HostContext } from '../relay/context.ts'
import type { Job } from '../relay/job.ts'
import type { Jobs } from '../relay/jobs.ts'
import type { Demo } from './demo.ts'
import { Live } from './live.ts'
import { createRoutes } from './routes.tsx'

export interface PageOptions {
  readonly demo?: Demo
}

/** The web app, to be mounted after a host's own routes. */
export function createPages(host: HostContext, jobs: Jobs, { demo }: PageOptions = {}): Job {
  const live = new Live(host)
  return { routes: createRoutes({ host, jobs, demo }, live.serve), start: () => live.start(), stop: () => live.stop() }
}
