import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js'
import * as z from 'zod'
import type { Change } from '../contracts-abi/community.ts'
import type * as records from '../protocol/community/records.ts'
import { CommunityView } from '../protocol/community/view.ts'
import { ForaError, quoted } from '../protocol/errors.ts'
import type { LogEntry } from '../protocol/log.ts'
import { type CallOptions, checkedOptions } from './calls.ts'
import type { Connection } from './connection.ts'
import { type Block, blockOf, type Outcome, type Proposal, proposalOf, type Trust } from './snapshot.ts'

export interface Decision {
  /** The same for every reader, and for no other decision. Store it, and pass it as `after` to go on from here. */
  readonly cursor: string
  readonly community: string
  /** As it stood at the end of the deciding block. */
  readonly proposal: Proposal
  readonly outcome: Outcome
  readonly block: Block
  readonly trust: Trust
}

export interface DecisionOptions extends CallOptions {
  /** The `cursor` of the last decision that was dealt with. Without one, it starts at the community's first. */
  readonly after?: string
  /** With `false`, it ends at the present. By default it waits for more. */
  readonly follow?: boolean
  /** The pause between looks at the chain; 1000 by default. */
  readonly pollMs?: number
  /** Hears of each outage that is waited out while following. It ends the iteration by throwing. */
  readonly onOutage?: (error: ForaError) => void
}

const optionsShape = {
  after: z.string().optional(),
  follow: z.boolean().default(true),
  pollMs: z.int().min(10).max(86_400_000).default(1000),
  onOutage: z
    .custom<(error: ForaError) => void>((value) => typeof value === 'function', 'expected a function')
    .optional(),
}

const longestOutagePauseMs = 30_000

const tagOf = (community: string): string => bytesToHex(sha256(utf8ToBytes(community))).slice(0, 16)

/** Version, community, block, entry, and the start of the entry's hash, which stands for the whole log up to it. */
function cursorOf(community: string, { height, seq, hash }: LogEntry): string {
  return ['1', tagOf(community), height, seq, hash.slice(0, 32)].join('.')
}

function parseCursor(community: string, cursor: string): { height: number; seq: number } {
  const [, tag, height, seq] = /^1\.([0-9a-f]{16})\.(\d{1,15})\.([1-9]\d{0,14})\.[0-9a-f]{32}$/.exec(cursor) ?? []
  if (tag === tagOf(community)) return { height: Number(height), seq: Number(seq) }
  const reason = tag === undefined ? "is not a decision's cursor" : 'is a cursor of another community'
  throw new ForaError('invalid', 'invalid_cursor', `${quoted(cursor)} ${reason}.`)
}

/** @internal */
export function readDecisions(connection: Connection, options: unknown): AsyncGenerator<Decision, void> {
  const { client, call, refresh, closed } = connection
  const { after, follow, pollMs, onOutage, signal } = checkedOptions(optionsShape, options)
  const start = after === undefined ? { height: 0, seq: 0 } : parseCursor(client.did, after)

  const readOn = async (): Promise<void> => {
    await refresh()
    if (client.complete.height < start.height) {
      const message = `The cursor is from block ${start.height}, and the chain shows only ${client.complete.height} yet.`
      throw new ForaError('unavailable', 'catching_up', message)
    }
    const entry = client.entries[start.seq - 1]
    if (after !== undefined && (entry === undefined || cursorOf(client.did, entry) !== after)) {
      const message = 'The cursor is from another history than this chain shows. Was the chain started afresh?'
      throw new ForaError('conflict', 'other_history', message)
    }
  }

  const pause = async (milliseconds: number): Promise<void> => {
    let end = (): void => {}
    const elapsed = (): Promise<void> =>
      new Promise((resolve) => {
        const timer = setTimeout(resolve, milliseconds)
        end = () => resolve(clearTimeout(timer))
      })
    await call(signal, elapsed).finally(() => end())
  }

  const outlast = async (): Promise<void> => {
    for (let pauseMs = pollMs; ; pauseMs = Math.max(pollMs, Math.min(pauseMs * 2, longestOutagePauseMs))) {
      try {
        return await call(signal, readOn)
      } catch (error) {
        const isOutage = error instanceof ForaError && error.kind === 'unavailable' && error !== signal?.reason
        if (!follow || !isOutage || closed.aborted) throw error
        onOutage?.(error)
      }
      await pause(pauseMs)
    }
  }

  return (async function* () {
    const log = await client.access.logs.community(client.did)
    for (let seq = start.seq; ; await pause(pollMs)) {
      await outlast()
      while (seq < client.entries.length) {
        const entry = client.entries[seq++] as LogEntry<Change>
        if (entry.change.kind !== 'proposal_decided') continue
        signal?.throwIfAborted()
        closed.throwIfAborted()
        yield {
          cursor: cursorOf(client.did, entry),
          community: client.did,
          proposal: proposalOf(
            new CommunityView(client.did, log.at(entry.height)).proposal(entry.change.proposal) as records.Proposal,
          ),
          outcome: entry.change.outcome,
          block: blockOf(entry),
          trust: client.complete.trust,
        }
      }
      if (!follow) return
    }
  })()
}
