import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'

/** What a benchmark tells a sender: who follows it, which it confirms; or to send one post in both shapes. */
export type Order = { readonly inboxes: readonly string[] } | { readonly send: true }

export interface Sender {
  readonly child: ChildProcess
  /** The Group's id. */
  readonly actor: string
}

export const text = 'Mine came up late this year, and the frost took half of them. Which kind did you sow?'

export async function startSender(name: 'fora' | 'fedify' | 'bare', dir: string): Promise<Sender> {
  const child = fork(new URL(`./${name}.ts`, import.meta.url), [join(dir, `${name}.sqlite`)])
  const [{ actor }] = await once(child, 'message')
  return { child, actor }
}
