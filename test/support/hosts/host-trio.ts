// Three host processes that reach each other only over links that a test can cut.
import { signRequest } from '../../../protocol/requests/signed-request.ts'
import type { HostConfigInput } from '../../../relay/config.ts'
import type { Json } from '../loopback.ts'
import { startWorld, type WorldOptions } from '../world.ts'
import { type HostProxy, startHostProxy } from './host-proxy.ts'

export type Trio = Awaited<ReturnType<typeof startTrio>>

export const indexes = [0, 1, 2]

export async function startTrio(options: WorldOptions = {}, config: Partial<HostConfigInput> = {}) {
  const world = await startWorld({ hosts: 0, seeds: 3, ...options })
  const urls = world.urls.slice(0, 3)
  /** `links[from][to]` */
  const links: HostProxy[][] = await Promise.all(indexes.map(() => Promise.all(urls.map((url) => startHostProxy(url)))))
  const processes: Awaited<ReturnType<typeof world.spawnHost>>[] = []
  const start = async (index: number) => {
    const own = (links[index] as HostProxy[]).filter((_, to) => to !== index)
    const reach = { peers: own.map(({ origin }) => origin), allowHosts: own.map(({ host }) => host) }
    processes[index] = await world.spawnHost(index, { ...reach, ...config })
  }
  const stop = async () => {
    await world.stop()
    await Promise.all(links.flat().map((link) => link.close()))
  }
  await Promise.all(indexes.map(start)).catch(async (error) => {
    await stop()
    throw error
  })

  /** Asks one host, past any client's checks. */
  const ask = async (
    index: number,
    path: string,
    { as, body: value }: { as?: string; body?: object } = {},
  ): Promise<Json> => {
    const url = `${urls[index]}/api/v1/communities/${world.did}/${path}`
    const request = { url, method: value ? 'POST' : 'GET', body: value && Buffer.from(JSON.stringify(value)) }
    const signature = as && (await signRequest(request, world.members[as] as never, Date.now()))
    const response = await fetch(url, { ...request, headers: { 'content-type': 'application/json', ...signature } })
    return { http: response.status, ...(await response.json()) }
  }
  return {
    world,
    urls,
    links,
    processes,
    start,
    stop,
    ask,
    /** Every item of a paged list. */
    async list(index: number, path: string, as?: string) {
      const first = `${path}${path.includes('?') ? '&' : '?'}limit=100`
      const pages = [await ask(index, first, { as })]
      while (pages.at(-1)?.next) pages.push(await ask(index, `${first}&after=${pages.at(-1)?.next}`, { as }))
      return pages.flatMap(({ items }): Json[] => items)
    },
    cut(one: number, other: number, cut = true) {
      for (const link of [links[one]?.[other], links[other]?.[one]]) (link as HostProxy).cut = cut
    },
    heal() {
      for (const link of links.flat())
        Object.assign(link, { cut: false, meddle: (_: string, honest: () => unknown) => honest() })
    },
    kill: (index: number) => processes[index]?.stop('SIGKILL'),
  }
}
