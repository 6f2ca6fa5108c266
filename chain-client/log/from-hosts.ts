import { formatForaDid } from '../../protocol/did.ts'
import { ForaError } from '../../protocol/errors.ts'
import { type LogCursor, type LogPage, logAnswerSchema } from '../../protocol/log.ts'
import type { Chain } from '../chain.ts'
import { worstOf } from '../nodes/node-pool.ts'
import { headProofSchema } from '../proofs/head-proof.ts'
import { parseAnswer } from '../proofs/misbehaviour.ts'
import { readProvedLog } from '../proofs/proved-log.ts'
import type { ProvedHead, Prover } from '../proofs/prover.ts'

/** Hosts that may hold a log and its proof. They are believed no more than nodes are. */
export interface HostSource {
  readonly urls: readonly string[]
  /** The JSON at a path. It fails with a `ForaError`. */
  get(host: string, path: string): Promise<unknown>
}

interface Holder {
  readonly name: string
  readonly proved: ProvedHead
}

/** Reads a log with no node, up to the latest block that any of the hosts can prove, if that is after `height`. */
export async function* readLogFromHosts(
  chain: Chain,
  prover: Prover,
  contract: string,
  from: LogCursor,
  hosts: HostSource,
  height = 0,
): AsyncGenerator<LogPage> {
  const path = `/api/v1/contracts/${formatForaDid({ chain: chain.config.id, contract })}`
  const faults: ForaError[] = []
  const note = (name: string, error: unknown): void => {
    if (!(error instanceof ForaError) || ['unknown_code', 'foreign_admin'].includes(error.code)) throw error
    const message = error.message.includes(name) ? error.message : `${name}: ${error.message}`
    faults.push(new ForaError(error.kind === 'untrustworthy' ? error.kind : 'unavailable', error.code, message))
  }
  // One that has never seen its checkpoint's validators needs them from the host.
  const checkpoint = prover.lightClient.trace === undefined && Number.parseInt(chain.config.checkpoint ?? '', 10)
  const answers = await Promise.all(
    hosts.urls.map((name) =>
      hosts
        .get(name, `${path}/proof${checkpoint ? `?checkpoint=${checkpoint}` : ''}`)
        .then((answer) => ({ name, proof: parseAnswer(headProofSchema, answer, 'A proof') }))
        .catch((error: unknown) => note(name, error)),
    ),
  )
  const offers = answers.flatMap((answer) => answer ?? [])
  offers.sort((a, b) => Number(b.proof.before.height) - Number(a.proof.before.height))

  for (const { name, proof } of offers) {
    if (Number(proof.before.height) <= height) return
    let handedOut = false
    try {
      const holder: Holder = { name, proved: prover.adopt(contract, proof) }
      const page = async (_: Holder, after: number): Promise<ReturnType<typeof logAnswerSchema.parse>> =>
        parseAnswer(logAnswerSchema, await hosts.get(name, `${path}/log?after=${after}`), 'A page of the log')
      const source = { contract, page, prover: { proveHead: async () => holder.proved } }
      for await (const read of readProvedLog<Holder>({ ...source, withNode: (work) => work(holder) }, from)) {
        handedOut = true
        yield read
      }
      return
    } catch (error) {
      if (handedOut) throw error
      note(name, error)
    }
  }
  throw worstOf(faults)
}
