// The package's export `fora/testing`.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { z } from 'zod'
import type { ParameterChanges } from '../contracts-abi/community.ts'
import { abortable, checked, checkedOptions } from '../library/calls.ts'
import type { CallOptions, Community, Identity, MemberClient } from '../library/index.ts'
import { actAs, openCommunity } from '../library/node.ts'
import { nextDue } from '../protocol/community/due.ts'
import { adjustParameters, presets } from '../protocol/community/presets.ts'
import { ForaError } from '../protocol/errors.ts'
import { day } from '../protocol/time.ts'
import { startHost } from '../relay/host.ts'
import { listen } from '../relay/http/server.ts'
import { startEmbeddedChain } from './embedded/start.ts'
import { Founding } from './founding.ts'
import { localHostConfig, localOrigin } from './local-host.ts'

export interface TestFounder {
  /** 1 by default. */
  readonly power?: number
  /** Makes them an admittor, with this many votes to grant. */
  readonly admittor?: number
  readonly enforcer?: boolean
}

export interface TestOptions<Handle extends string> extends CallOptions {
  /** By handle. By default alice (an admittor), bob (an enforcer) and carol. */
  readonly members?: Readonly<Record<Handle, TestFounder>>
  /** Changes to the preset `co-op`, under which here admittors let newcomers in. Lengths of time are in seconds. */
  readonly parameters?: ParameterChanges
}

export interface TestMember extends MemberClient {
  readonly identity: Identity
  /** The recovery phrase. */
  readonly phrase: string
}

export interface TestCommunity<Handle extends string> {
  readonly did: string
  /** The node's address. It gives no proofs, so use it without a checkpoint. */
  readonly rpc: string
  /** The host's address. */
  readonly host: string
  readonly community: Community
  readonly members: Readonly<Record<Handle, TestMember>>
  /** Moves the chain's clock. It resolves once the host has closed the proposals and settled the changes now due. */
  advanceTime(seconds: number, options?: CallOptions): Promise<void>
  /** Stops everything, and deletes what was stored. */
  stop(): Promise<void>
}

const founderSchema = z.strictObject({
  power: z.int().min(0).optional(),
  admittor: z.int().min(0).optional(),
  enforcer: z.boolean().optional(),
})

const optionsShape = {
  members: z.record(z.string(), founderSchema).default({ alice: { admittor: 10 }, bob: { enforcer: true }, carol: {} }),
  // Their values are the contract's to judge.
  parameters: z.record(z.string(), z.json().optional()).default({}),
}

const settlingMs = 30_000
const plentyOfGas = 10 ** 14

/** Starts the real contracts on a chain in this process, founds a community, and starts a host for it on loopback. */
export async function startTestCommunity<Handle extends string = 'alice' | 'bob' | 'carol'>(
  options?: TestOptions<Handle>,
): Promise<TestCommunity<Handle>> {
  const { members: terms, parameters, signal } = checkedOptions(optionsShape, options)
  const dir = mkdtempSync(join(tmpdir(), 'fora-test-'))
  const opened: (() => unknown)[] = [() => rmSync(dir, { recursive: true, force: true })]
  const stop = async (): Promise<void> => {
    for (const close of opened.splice(0).reverse()) await close()
  }
  try {
    signal?.throwIfAborted()
    const chain = await startEmbeddedChain({ blockMs: 200 })
    opened.push(chain.stop)
    const founding = await Founding.on(chain)
    opened.push(founding.close)
    // The community names its host before the host starts, so the port is held until then.
    const reserved = await listen('127.0.0.1', 0)
    opened.push(() => reserved.close())
    const charter = {
      profile: { name: 'Garden', handle: 'garden', summary: 'A community for tests.' },
      parameters: adjustParameters(presets['co-op'].parameters, { enrolment: 'admittors', ...parameters }),
      rules: ['Be kind.'],
      contentKinds: ['text' as const, 'image' as const],
      seedHosts: [localOrigin(reserved.port)],
    }
    const creating = Object.entries(terms).map(
      async ([handle, own]) => [await founding.createMember(handle), own] as const,
    )
    const founders = await abortable(signal, () => Promise.all(creating))
    const client = await abortable(signal, () => founding.found(charter, founders))
    const { did } = client
    await reserved.close()
    const config = localHostConfig(chain, did, dir, reserved.port, 1)
    const host = await startHost({ ...config, logLevel: 'error', gasPerMember: plentyOfGas, gasPerDay: plentyOfGas })
    opened.push(host.stop)
    await abortable(signal, host.ready)
    const rpc = chain.config.nodes[0] as string
    const community = await openCommunity(did, { rpc, signal })
    opened.push(community.close)

    const members = founders.map(([{ did, handle, device: signer, agreement, secrets }]) => {
      const identity = { did, signer, agreement }
      return [handle, { ...actAs(community, identity), identity, phrase: secrets.phrase }]
    })
    const settle = async (signal: AbortSignal | undefined): Promise<void> => {
      for (const deadline = Date.now() + settlingMs; Date.now() < deadline; await sleep(20)) {
        signal?.throwIfAborted()
        await client.refresh()
        await host.context.watcher.reached(did, client.complete.height)
        if (nextDue(client.view(), client.complete.time) === undefined) return
      }
      throw new ForaError('unavailable', 'not_settled', 'The host has not done what fell due.')
    }
    const advanceTime = async (seconds: number, options?: CallOptions): Promise<void> => {
      checked(
        'seconds',
        z
          .int()
          .min(0)
          .max(36_500 * day),
        seconds,
      )
      const { signal } = checkedOptions({}, options)
      if (opened.length === 0) throw new ForaError('unavailable', 'closed', 'The test community has been stopped.')
      await abortable(signal, () => {
        chain.advanceTime(seconds)
        return settle(signal)
      })
    }
    return { did, rpc, host: host.url, community, members: Object.fromEntries(members), advanceTime, stop }
  } catch (error) {
    await stop()
    throw error
  }
}
