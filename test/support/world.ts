// A chain, a community with its members, hosts and a FORA_HOME, all real.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pino } from 'pino'
import type { Founder, ParameterChanges, ProposalAction } from '../../contracts-abi/community.ts'
import { startEmbeddedChain } from '../../localnet/embedded/start.ts'
import { type Charter, Founding, holdVote, type LocalMember } from '../../localnet/founding.ts'
import type { LocalChain } from '../../localnet/local-chain.ts'
import { localHostConfig, localOrigin } from '../../localnet/local-host.ts'
import { startWasmd } from '../../localnet/wasmd/start.ts'
import { accessThroughHosts } from '../../member-client/access.ts'
import { CommunityClient } from '../../member-client/community.ts'
import { writePrivateFile } from '../../member-client/home/files.ts'
import { writeIdentity } from '../../member-client/home/identities.ts'
import { accountFileIn, updateSettings } from '../../member-client/home/settings.ts'
import { HostPool } from '../../member-client/hosts.ts'
import { nextDue } from '../../protocol/community/due.ts'
import { adjustParameters, presets } from '../../protocol/community/presets.ts'
import { parseContractDid } from '../../protocol/did.ts'
import type { HostConfigInput } from '../../relay/config.ts'
import { type Host, type HostOptions, startHost } from '../../relay/host.ts'
import { firstRelease, forFirstRelease } from './chain/releases.ts'
import { quietPort } from './ports.ts'
import { ForaProcess, type RunOptions, run } from './run-fora.ts'

export interface WorldOptions {
  /** A chain that is given is shared, and left running. */
  chain?: 'embedded' | 'wasmd' | LocalChain
  /** By handle. By default alice (admittor), bob (enforcer) and carol, with a vote each. */
  founders?: Record<string, Partial<Founder>>
  parameters?: ParameterChanges
  /** 1 founds it on the first release's contracts. */
  version?: 1 | 2
  charter?: Partial<Charter>
  /** How many hosts to start in this process; 1 by default. */
  hosts?: number
  /** How many of the hosts' addresses are seed hosts, started or not; by default those started. */
  seeds?: number
  config?: Partial<HostConfigInput>
  hostOptions?: HostOptions
}

export type World = Awaited<ReturnType<typeof startWorld>>

/** The accounts: 0 founds, 1 to 5 pay for hosts, 6 is the home's own. */
const [hostCount, homeAccount] = [5, 6]

export async function startWorld(options: WorldOptions = {}) {
  const { chain: wanted = 'embedded', hosts: started = 1, seeds = started } = options
  const { founders = { alice: { admittor: 10 }, bob: { enforcer: true }, carol: {} } } = options
  const dir = mkdtempSync(join(tmpdir(), 'fora-world-'))
  const opened: (() => unknown)[] = [() => rmSync(dir, { recursive: true, force: true })]
  const stop = async () => {
    for (const close of opened.splice(0).reverse()) await close()
  }
  try {
    const chain =
      typeof wanted === 'object'
        ? wanted
        : await (wanted === 'wasmd' ? startWasmd() : startEmbeddedChain({ blockMs: 200 }))
    if (chain !== wanted) opened.push(() => chain.stop())
    const founding = await Founding.on(chain, options.version === 1 ? { readCode: firstRelease } : undefined)
    opened.push(founding.close)
    const ports: number[] = []
    while (ports.length < hostCount) ports.push(await quietPort())
    const urls = ports.map(localOrigin)

    const home = join(dir, 'home')
    const members: Record<string, LocalMember> = {}
    /** An identity in the registry and in the home. It joins nothing. */
    const createMember = async (handle: string) => {
      const member = await founding.createMember(handle)
      await writeIdentity(home, { name: handle, did: member.did, secrets: member.secrets })
      members[handle] = member
      return member
    }
    const charter: Charter = {
      profile: { name: 'Garden', handle: 'garden', summary: 'People who grow things.' },
      parameters: adjustParameters(
        options.version === 1 ? forFirstRelease(presets['co-op'].parameters) : presets['co-op'].parameters,
        { enrolment: 'admittors', ...options.parameters },
      ),
      rules: ['Be kind.'],
      contentKinds: ['text', 'image'],
      seedHosts: urls.slice(0, seeds),
      ...options.charter,
    }
    const named = Object.entries(founders).map(async ([handle, terms]) => [await createMember(handle), terms] as const)
    const community = await founding.found(charter, await Promise.all(named))
    const { did } = community
    updateSettings(home, { community: did, identity: Object.keys(founders)[0], chains: [chain.config] })
    writePrivateFile(accountFileIn(home), chain.mnemonics[homeAccount] as string)

    /** The same index is the same address, account and directory. */
    const hostConfig = (index: number, config?: Partial<HostConfigInput>): HostConfigInput => ({
      ...localHostConfig(chain, did, join(dir, `host-${index}`), ports[index] as number, index + 1),
      syncMs: 300,
      ...options.config,
      ...config,
    })
    const hosts: Host[] = []
    const startHostAt = async (index: number, config?: Partial<HostConfigInput>, more?: HostOptions) => {
      const log = pino({ level: process.env.FORA_LOG_LEVEL ?? 'silent' })
      const host = await startHost(hostConfig(index, config), { log, ...options.hostOptions, ...more })
      opened.push(host.stop)
      hosts[index] = host
      await host.ready()
      return host
    }
    for (let index = 0; index < started; index++) await startHostAt(index)

    const fora = (args: string[], more?: RunOptions) =>
      run(args, { cwd: dir, ...more, env: { FORA_HOME: home, ...more?.env } })
    return {
      dir,
      home,
      chain,
      rpc: chain.config.nodes[0] as string,
      did,
      charter,
      founding,
      /** Reads from the chain and writes straight to it. */
      community,
      members,
      createMember,
      /** Where hosts 0 to 4 are, or would be. */
      urls,
      hosts,
      hostConfig,
      startHost: startHostAt,
      /** A host as a process of its own, which `stop('SIGKILL')` kills. It resolves once the host is healthy. */
      async spawnHost(index: number, config?: Partial<HostConfigInput>, more?: RunOptions) {
        const file = join(dir, `host-${index}.json`)
        writeFileSync(file, JSON.stringify(hostConfig(index, config)))
        const env = { FORA_HOME: join(dir, 'no-home'), ...more?.env }
        const host = new ForaProcess(['host', '--config', file, '--json'], { ...more, env })
        opened.push(() => host.stop('SIGKILL'))
        const { url } = await host.ready()
        await until(async () => (await fetch(`${url}/api/v1/contracts/${did}/log?after=${2 ** 40}`)).ok)
        return Object.assign(host, { url: url as string })
      },
      /** A client that knows only hosts, as a page does. */
      client: (through = urls.slice(0, started)) =>
        CommunityClient.open(accessThroughHosts(new HostPool(through)), did),
      /** The founders vote yes until it is decided. Returns the proposal. */
      async pass(actions: ProposalAction[] = [], title = 'A proposal') {
        const voters = Object.keys(founders).map((handle) => members[handle] as LocalMember)
        const able = voters.filter((member) => community.view().member(member.did)?.power)
        const id = await holdVote(
          community,
          able[0] as LocalMember,
          { title, actions },
          able.map((member) => [member, 'yes']),
        )
        return community.view().proposal(id)
      },
      /** Lets a passed proposal's notice run, and sees it carried out. On wasmd that takes as long as the delay. */
      async outlastNotice(id: number) {
        const decision = () => community.view().proposal(id)?.decision
        chain.advanceTime?.((decision()?.noticeUntil as number) - community.complete.time)
        await until(async () => {
          await community.refresh()
          if (decision()?.enactment !== undefined) return true
          const due = nextDue(community.view(), community.complete.time)
          // A host may be quicker.
          if (due) await founding.sender.execute(parseContractDid(did).contract, due).catch(() => {})
          return false
        })
        return decision()?.enactment
      },
      /** Waits until the hosts in this process have read what `community` has. */
      settled: () => Promise.all(hosts.map((host) => host.context.watcher.reached(did, community.complete.height))),
      fora,
      /** Runs a command that must succeed, with `--json`. */
      async json(args: string[], more?: RunOptions) {
        const { status, stdout, stderr } = await fora([...args, '--json'], more)
        if (status !== 0) throw new Error(`fora ${args.join(' ')} ended with ${status}: ${stderr}`)
        return JSON.parse(stdout)
      },
      stop,
    }
  } catch (error) {
    await stop()
    throw error
  }
}

async function until(holds: () => Promise<boolean>) {
  for (const deadline = Date.now() + 60_000; !(await holds()); await new Promise((done) => setTimeout(done, 50))) {
    if (Date.now() > deadline) throw new Error('The host did not catch up.')
  }
}
