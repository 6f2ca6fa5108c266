import { pino } from 'pino'
import { startHost } from '../../relay/host.ts'
import { createPages } from '../../web/pages.ts'
import type { Session } from '../session.ts'
import { type HostFlags, readHostConfig } from './config.ts'

export async function host(session: Session, dids: readonly string[], flags: HostFlags): Promise<void> {
  const interrupted = session.io.interrupted()
  const config = await readHostConfig(session, dids, flags)
  const log = pino({ level: config.logLevel }, session.io.stderr)
  const running = await startHost(config, { log, pages: createPages })
  session.defer(running.stop)
  session.print({ url: running.url, port: running.port }, `Hosting at ${running.url}. Ctrl-C stops it.`)
  await interrupted
  log.info('stopping')
}
