import { EventEmitter } from 'node:events'
import type { Logger } from 'pino'
import { Registry } from 'prom-client'
import { connectChains } from '../chain-client/chains.ts'
import type { HostSource } from '../chain-client/log/from-hosts.ts'
import { trustStoreIn } from '../member-client/home/trust-store.ts'
import { type Did, parseContractDid } from '../protocol/did.ts'
import type { Clock } from '../protocol/time.ts'
import { type HostConfigInput, hostConfigSchema } from './config.ts'
import type { HostContext } from './context.ts'
import { lockDirectory } from './database/lock.ts'
import { databaseFile, openDatabase } from './database/open.ts'
import type { HostEvents } from './events.ts'
import { Foundings } from './founding/foundings.ts'
import { storedMnemonic } from './governance/account.ts'
import { createApp } from './http/app.ts'
import { listen } from './http/server.ts'
import type { Job } from './job.ts'
import { createJobs, type Jobs } from './jobs.ts'
import type { Resolve } from './network/addresses.ts'
import { Network } from './network/network.ts'
import { postToNode } from './network/node-transport.ts'
import type { SendMail } from './notifications/delivery/smtp.ts'
import { noteOrigin } from './operations/former-origin.ts'
import { createLog } from './operations/log.ts'
import { observeRequests } from './operations/requests.ts'
import { Communities } from './watcher/communities.ts'
import { otherHostsOf } from './watcher/other-hosts.ts'
import { Watcher } from './watcher/watcher.ts'

export interface HostOptions {
  readonly now?: Clock
  readonly log?: Logger
  /** Stands in for DNS. */
  readonly resolve?: Resolve
  /** Stands in for a mail server. */
  readonly sendMail?: SendMail
  /** One of the chains, which this process keeps, with the routes at which others read it. */
  readonly soloChain?: Job & { readonly id: string }
  /** Pages for browsers, mounted after the host's own routes. */
  readonly pages?: (context: HostContext, jobs: Jobs) => Job
}

export interface Host {
  readonly url: string
  readonly port: number
  readonly context: HostContext
  readonly jobs: Jobs
  readonly routes: readonly { readonly method: string; readonly path: string }[]
  /** Resolves once the host has caught up with each of its communities. */
  ready(): Promise<void>
  stop(): Promise<void>
}

/** Long enough for a ballot to reach a block. */
const graceMs = 15_000

/** Wires a host together. It starts, and serves what it holds, even when no node answers. */
export async function startHost(input: HostConfigInput, options: HostOptions = {}): Promise<Host> {
  const config = hostConfigSchema.parse(input)
  const { now = Date.now, log = createLog(config.logLevel) } = options
  const opened: (() => unknown)[] = []
  let stopping: Promise<void> | undefined
  const closeAll = async (): Promise<void> => {
    for (const close of opened.toReversed()) {
      try {
        await close()
      } catch (error) {
        log.error({ err: error }, 'a part of the host failed to stop')
      }
    }
  }
  const stop = (): Promise<void> => {
    stopping ??= closeAll()
    return stopping
  }
  try {
    const chains = connectChains(config.chains, {
      now,
      transport: postToNode,
      trustStore: trustStoreIn(config.dir),
      onFault: (node, { code, message }) => log.warn({ node, code }, message),
    })
    opened.push(() => chains.close())
    // What is wrong with the settings shows before anything is written.
    for (const did of [...config.communities, ...config.registries]) chains.get(parseContractDid(did).chain)
    storedMnemonic(config)
    opened.push(lockDirectory(config.dir))
    const db = openDatabase(databaseFile(config.dir))
    opened.push(() => db.close())
    const network = new Network({ allowHosts: config.allowHosts, resolve: options.resolve })
    opened.push(() => network.close())
    const server = await listen(config.listen, config.port)
    opened.push(() => server.close())

    const origin = config.origin ?? `http://127.0.0.1:${server.port}`
    const events: HostEvents = new EventEmitter().setMaxListeners(0) as HostEvents
    const hostsOf = (contract: Did): HostSource => otherHostsOf(contract, context, config.peers)
    const watcher = new Watcher({ db, chains, events, log, pollMs: config.pollMs, hostsOf })
    const founded = new Foundings(db).founded().filter((did) => !config.dropped.includes(did))
    const communities = new Communities(db, origin, watcher, [...config.communities, ...founded])
    const metrics = new Registry()
    const context: HostContext = {
      config,
      origin,
      db,
      log,
      now,
      metrics,
      events,
      chains,
      soloChain: options.soloChain?.id,
      network,
      watcher,
      communities,
    }
    const jobs = createJobs(context, options.sendMail)
    const parts: Job[] = [
      watcher,
      ...Object.values(jobs),
      options.soloChain ?? {},
      options.pages?.(context, jobs) ?? {},
    ]
    noteOrigin(db, config.origin)
    const app = createApp(context, parts)
    server.serve(app.fetch, observeRequests(context))
    for (const part of parts) {
      part.start?.()
      opened.push(() => part.stop?.())
    }
    // Last in, first out: requests under way finish while the jobs that they need still run.
    // Then no job waits for a silent node or server.
    opened.push(
      () => chains.close(),
      () => server.close(graceMs),
    )
    log.info({ origin, port: server.port }, 'listening')

    const ready = async (): Promise<void> => {
      await Promise.all(communities.dids().map((did) => watcher.reached(did)))
    }
    return { url: origin, port: server.port, context, jobs, routes: app.routes, ready, stop }
  } catch (error) {
    await stop()
    throw error
  }
}
