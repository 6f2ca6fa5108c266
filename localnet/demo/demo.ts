import { join } from 'node:path'
import { destination, pino } from 'pino'
import { writePrivateFile } from '../../member-client/home/files.ts'
import { readIdentity, writeIdentity } from '../../member-client/home/identities.ts'
import { accountFileIn, updateSettings } from '../../member-client/home/settings.ts'
import type { Office } from '../../protocol/community/records.ts'
import type { Did } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { lockDirectory } from '../../relay/database/lock.ts'
import { type Host, startHost } from '../../relay/host.ts'
import type { Mail, SendMail } from '../../relay/notifications/delivery/smtp.ts'
import { createPages } from '../../web/app.ts'
import type { Demo } from '../../web/demo.ts'
import { startEmbeddedChain } from '../embedded/start.ts'
import { Founding } from '../founding.ts'
import type { LocalChain } from '../local-chain.ts'
import { localHostConfig, localOrigin } from '../local-host.ts'
import { freePorts } from '../wasmd/ports.ts'
import { startWasmd } from '../wasmd/start.ts'
import { writeFirstPosts } from './posts.ts'
import { type DemoState, readState, writeState } from './state.ts'
import { foundGarden, handles } from './story.ts'

export interface DemoOptions {
  readonly dir: string
  /** The first host's; the second takes the next. 0 takes free ones. By default: the last start's, or 8080 if free. */
  readonly port?: number
  readonly chain?: DemoState['chain']
  readonly progress: (message: string) => void
}

export interface DemoFacts {
  readonly community: Did
  readonly rpc: string
  readonly hosts: readonly string[]
  readonly group: string
  readonly home: string
  readonly members: readonly { readonly handle: string; readonly did: Did; readonly roles: readonly Office[] }[]
}

export interface RunningDemo {
  readonly facts: DemoFacts
  readonly hosts: readonly Host[]
  stop(): Promise<void>
}

const usualPort = 8080
const keptMail = 50
const offices: readonly Office[] = ['admittor', 'enforcer']

/** A chain, a community and two hosts, all in this process. */
export async function startDemo(options: DemoOptions): Promise<RunningDemo> {
  const { dir, progress } = options
  const opened: (() => unknown)[] = []
  const stop = async (): Promise<void> => {
    for (const close of opened.splice(0).reverse()) await close()
  }
  try {
    opened.push(lockDirectory(dir))
    const last = readState(dir)
    const kind = options.chain ?? last?.chain ?? 'embedded'
    if (last !== undefined && kind !== last.chain) {
      throw new ForaError(
        'conflict',
        'other_chain',
        `${dir} holds a demo on the ${last.chain} chain. Choose another --dir.`,
      )
    }
    const chainDir = join(dir, `chain-${kind}`)
    const chain = await (kind === 'wasmd'
      ? startWasmd({ dir: chainDir, progress })
      : startEmbeddedChain({ dir: chainDir }))
    opened.push(() => chain.stop())

    const ports = await choosePorts(options.port, last)
    const home = join(dir, 'home')
    if (last === undefined) progress('Founding the community and holding its first votes.')
    const community = last?.community ?? (await found(chain, home, ports))
    writeState(dir, { chain: kind, community, ports })
    updateSettings(home, { community, hosts: ports.map(localOrigin), chains: [chain.config] })

    const members = await Promise.all(handles.map((handle) => demoMember(home, handle)))
    const hosts: Host[] = []
    const mail: Mail[] = []
    const sendMail: SendMail = async (letter, commit) => {
      await commit()
      if (mail.push(letter) > keptMail) mail.shift()
    }
    for (const [index, port] of ports.entries()) {
      const hostDir = join(dir, `host-${index + 1}`)
      const peers = ports.filter((other) => other !== port).map(localOrigin)
      const config = {
        ...localHostConfig(chain, community, hostDir, port, index + 1),
        peers,
        pollMs: 250,
        founding: index === 0 ? 'open' : 'closed',
      } as const
      const file = destination({ dest: join(hostDir, 'host.log'), sync: true })
      opened.push(() => file.end())
      const demo = { members: members.flat(), mail }
      const host = await startHost(config, {
        log: pino(file),
        sendMail,
        pages: (context, jobs) => createPages(context, jobs, { demo }),
      })
      opened.push(host.stop)
      hosts.push(host)
    }
    await Promise.all(hosts.map((host) => host.ready()))
    if (last === undefined) await writeFirstPosts(community, ports.map(localOrigin), members.flat())
    return { facts: factsOf(chain, hosts, community, home), hosts, stop }
  } catch (error) {
    await stop()
    throw error
  }
}

async function choosePorts(wanted: number | undefined, last: DemoState | undefined): Promise<number[]> {
  const wishes = wanted ? [wanted, wanted + 1] : (last?.ports ?? (wanted === 0 ? [0, 0] : [usualPort, usualPort + 1]))
  const ports = await freePorts(wishes)
  const taken = wishes.find((port, index) => port !== ports[index])
  if (!wanted || taken === undefined) return ports
  throw new ForaError(
    'conflict',
    'port_taken',
    `Port ${taken} is in use. Choose another with --port, or 0 for free ones.`,
  )
}

async function found(chain: LocalChain, home: string, ports: readonly number[]): Promise<Did> {
  const founding = await Founding.on(chain)
  try {
    const { community, cast } = await foundGarden(founding, ports.map(localOrigin))
    for (const { handle, did, secrets } of Object.values(cast))
      await writeIdentity(home, { name: handle, did, secrets })
    writePrivateFile(accountFileIn(home), `${chain.mnemonics[3]}\n`)
    updateSettings(home, { identity: handles[0] })
    return community.did
  } finally {
    founding.close()
  }
}

/** Nothing for a member whose identity has been put under a passphrase. */
async function demoMember(home: string, handle: string): Promise<Demo['members']> {
  const stored = await readIdentity(home, handle, async () => '').catch(() => undefined)
  return stored === undefined ? [] : [{ handle, did: stored.did, secrets: stored.secrets.device }]
}

function factsOf(chain: LocalChain, hosts: readonly Host[], community: Did, home: string): DemoFacts {
  const { view, urls } = (hosts[0] as Host).context.communities.get(community)
  const members = view()
    .members()
    .filter(({ ended }) => ended === undefined)
    .map(({ handle, did }) => ({ handle, did, roles: offices.filter((office) => view().officer(office, did)) }))
  return {
    community,
    rpc: chain.config.nodes[0] as string,
    hosts: hosts.map(({ url }) => url),
    group: urls.group,
    home,
    members,
  }
}
