import { setFlagsFromString } from 'node:v8'
import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { startHost } from '../../relay/host.ts'
import { createLog } from '../../relay/operations/log.ts'
import { createPages } from '../../web/app.ts'
import type { Session } from '../session.ts'
import { type HostFlags, readHostConfig } from './config.ts'

export async function host(session: Session, dids: readonly string[], flags: HostFlags): Promise<void> {
  // On a machine with memory to spare, V8 lets the heap grow to four times what is in use before it collects.
  setFlagsFromString('--heap-growing-percent=25')
  const interrupted = session.io.interrupted()
  const config = await readHostConfig(session, dids, flags)
  const log = createLog(config.logLevel, session.io.stderr)
  const running = await startHost(config, { log, pages: createPages })
  session.defer(running.stop)
  try {
    const { dir, chains } = config
    if (JSON.stringify(readSettings(dir).chains) !== JSON.stringify(chains)) updateSettings(dir, { chains })
  } catch (error) {
    log.warn({ err: error }, "cannot note the chains' settings for a start while their nodes are down")
  }
  session.print({ url: running.url, port: running.port }, `Hosting at ${running.url}. Ctrl-C stops it.`)
  await interrupted
  log.info('stopping')
  await running.stop()
  log.info('stopped')
}
