import { setFlagsFromString } from 'node:v8'
import { readSettings, updateSettings } from '../../member-client/home/settings.ts'
import { soloChainPath } from '../../protocol/solo-chain.ts'
import type { HostConfig } from '../../relay/config.ts'
import { type Host, startHost } from '../../relay/host.ts'
import { createLog } from '../../relay/operations/log.ts'
import { createPages } from '../../web/app.ts'
import type { Session } from '../session.ts'
import { type HostFlags, readHostConfig, readServerConfig } from './config.ts'

export function host(session: Session, dids: readonly string[], flags: HostFlags): Promise<void> {
  return run(session, () => readHostConfig(session, dids, flags), startHost)
}

export async function serve(session: Session, dids: readonly string[], flags: HostFlags): Promise<void> {
  const { startServer } = await import('../../localnet/solo/server.ts')
  return run(session, () => readServerConfig(session, dids, flags), startServer)
}

async function run(session: Session, readConfig: () => Promise<HostConfig>, start: typeof startHost): Promise<void> {
  // On a machine with memory to spare, V8 lets the heap grow to four times what is in use before it collects.
  setFlagsFromString('--heap-growing-percent=25')
  const interrupted = session.io.interrupted()
  const config = await readConfig()
  const log = createLog(config.logLevel, session.io.stderr)
  const running = await start(config, { log, pages: createPages })
  session.defer(running.stop)
  try {
    const { dir, chains } = config
    if (JSON.stringify(readSettings(dir).chains) !== JSON.stringify(chains)) updateSettings(dir, { chains })
  } catch (error) {
    log.warn({ err: error }, "cannot note the chains' settings for a start while their nodes are down")
  }
  await announce(session, running)
  await interrupted
  log.info('stopping')
  await running.stop()
  log.info('stopped')
}

async function announce(session: Session, { url, port, context, jobs }: Host): Promise<void> {
  const { config, soloChain: chain } = context
  const fragment = config.founding === 'code' ? `#${encodeURIComponent(await jobs.founding.code())}` : ''
  const found = config.founding === 'closed' ? undefined : `${url}/found${fragment}`
  const rpc = chain && url + soloChainPath
  const lines = [
    `Hosting at ${url}. Ctrl-C stops it.`,
    found && `${fragment ? 'Whoever has this link' : 'Anyone who reaches it'} can found a community: ${found}`,
    chain && `You alone keep its communities' record, in ${config.dir}. Back it up with \`fora backup\`.`,
    chain && `Other hosts can mirror it with --rpc ${rpc}`,
  ]
  session.print({ url, port, found, chain, rpc }, lines.filter(Boolean).join('\n'))
}
