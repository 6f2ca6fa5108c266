import { fork } from 'node:child_process'
import { once } from 'node:events'

/** A Group that a benchmark drives. */
export interface Sender {
  readonly actor: string
  follow(inboxes: readonly string[]): Promise<unknown>
  /** One post, in both shapes, to each of those inboxes. It may resolve before they have arrived. */
  send(): Promise<unknown>
  stop(): unknown
}

export const text = 'Mine came up late this year, and the frost took half of them. Which kind did you sow?'

/** In a process of its own, which calls `takeOrders`. */
export async function startBaseline(name: 'fedify' | 'bare'): Promise<Sender> {
  const child = fork(new URL(`./${name}.ts`, import.meta.url))
  const [actor] = await once(child, 'message')
  const order = (message: object): Promise<unknown> => {
    child.send(message)
    return once(child, 'message')
  }
  return { actor, follow: (inboxes) => order({ inboxes }), send: () => order({}), stop: () => child.kill() }
}

export function takeOrders(actor: string, send: (inboxes: readonly string[]) => Promise<unknown>): void {
  let followers: readonly string[] = []
  process.on('message', ({ inboxes }: { inboxes?: string[] }) => {
    process.send?.('taken')
    if (inboxes === undefined) void send(followers)
    else followers = inboxes
  })
  process.on('disconnect', () => process.exit())
  process.send?.(actor)
}
