// A world whose hosts serve the pages.
import { crc32, deflateSync } from 'node:zlib'
import type { Identity } from '../../member-client/identity.ts'
import type { Participant } from '../../member-client/social/participant.ts'
import { createPages } from '../../web/app.ts'
import { startWorld, type WorldOptions } from '../support/world.ts'

export type Site = Awaited<ReturnType<typeof startSite>>

/** With `demo`, the hosts offer the founders' keys, as `fora demo` does. */
export async function startSite({ demo = false, hosts = 1, ...options }: WorldOptions & { demo?: boolean } = {}) {
  const world = await startWorld({ seeds: hosts, ...options, hosts: 0 })
  const members = Object.values(world.members).map(({ handle, did, secrets }) => ({
    handle,
    did,
    secrets: secrets.device,
  }))
  const startHost = (index: number, config = {}) =>
    world.startHost(index, config, {
      pages: (context, jobs) => createPages(context, jobs, demo ? { demo: { members } } : {}),
    })
  const url = (path = '', host = 0) => `${world.urls[host]}/c/${world.charter.profile.handle}${path}`
  const get = (path = '', headers = {}) => fetch(url(path), { headers: { accept: 'text/html', ...headers } })
  try {
    for (let index = 0; index < hosts; index++) await startHost(index)
  } catch (error) {
    await world.stop()
    throw error
  }
  return {
    ...world,
    startHost,
    startPlainHost: (index: number) => world.startHost(index, {}, { pages: createPages }),
    client: () => world.client(world.urls.slice(0, hosts)),
    url,
    get,
    /** The page as it is drawn for a visitor, or for a member. */
    async html(path = '', as?: string) {
      const html = await (await get(path)).text()
      if (as === undefined) return html
      const cookie = `${/data-cookie="([^"]+)"/.exec(html)?.[1]}=${world.members[as]?.did}`
      return (await get(path, { cookie })).text()
    },
    /** A member on a device of their own, outside the browser. */
    participant: async (handle: string): Promise<Participant> => ({
      community: await world.client(world.urls.slice(0, hosts)),
      identity: world.members[handle] as Identity,
    }),
  }
}

/** A real PNG, with a gradient so that there is something to see. */
export function picture(width = 64, height = 48): Buffer {
  const chunk = (type: string, data: Buffer) => {
    const body = Buffer.concat([Buffer.from(type), data])
    const framed = Buffer.alloc(body.length + 8)
    framed.writeUInt32BE(data.length)
    body.copy(framed, 4)
    framed.writeUInt32BE(crc32(body), body.length + 4)
    return framed
  }
  const header = Buffer.from([0, 0, width >> 8, width & 255, 0, 0, height >> 8, height & 255, 8, 2, 0, 0, 0])
  const rows = Array.from({ length: height }, (_, y) => [
    0,
    ...Array.from({ length: width }, (_, x) => [60 + (150 * x) / width, 170, 90 + (120 * y) / height]).flat(),
  ])
  const signature = Buffer.from('89504e470d0a1a0a', 'hex')
  return Buffer.concat([
    signature,
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(Buffer.from(rows.flat()))),
    chunk('IEND', Buffer.alloc(0)),
  ])
}
