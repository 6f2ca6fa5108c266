// How a benchmark drives a sender in another process.
import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { monitorEventLoopDelay } from 'node:perf_hooks'

type Order = { readonly follow: readonly string[] } | 'send' | 'stall'

export interface Duties {
  follow(inboxes: readonly string[]): void
  /** One post, in both shapes, to each of those inboxes. */
  send(): Promise<unknown>
}

export interface Sender {
  readonly child: ChildProcess
  /** The Group's id. */
  readonly actor: string
}

export const text = 'Mine came up late this year, and the frost took half of them. Which kind did you sow?'

export async function startSender(name: 'fora' | 'fedify' | 'bare'): Promise<Sender> {
  const child = fork(new URL(`./${name}.ts`, import.meta.url))
  const [actor] = await once(child, 'message')
  return { child, actor }
}

/** Gives the longest stall of the sender's event loop since it was last told to send, in milliseconds. */
export async function order({ child }: Sender, what: Order): Promise<number> {
  child.send(what)
  return (await once(child, 'message'))[0]
}

export function takeOrders(actor: string, duties: Duties): void {
  const stalls = monitorEventLoopDelay()
  stalls.enable()
  process.on('message', (what: Order) => {
    if (typeof what === 'object') duties.follow(what.follow)
    if (what === 'send') stalls.reset()
    process.send?.(stalls.max / 1e6)
    if (what === 'send') void duties.send()
  })
  process.send?.(actor)
}
