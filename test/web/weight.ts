import { gunzipSync } from 'node:zlib'
import { request } from 'undici'

/** A body's size on the wire, and its text. */
export async function download(url: string): Promise<{ status: number; bytes: number; text: string }> {
  const { statusCode, headers, body } = await request(url, {
    headers: { accept: 'text/html', 'accept-encoding': 'gzip' },
  })
  const sent = Buffer.from(await body.arrayBuffer())
  const text = (headers['content-encoding'] === 'gzip' ? gunzipSync(sent) : sent).toString()
  return { status: statusCode, bytes: sent.length, text }
}

/** What a first visit downloads, images aside: the page, its stylesheet and icon, its script and what that imports. */
export async function bytesToRead(page: string): Promise<number> {
  const urls = new Set([page])
  let total = 0
  for (const url of urls) {
    const { bytes, text } = await download(url)
    total += bytes
    const links = url === page ? /(?:href|src)="(\/assets\/[^"]+)"/g : /(?:from|import)"(\.\/[^"]+)"/g
    for (const [, link = ''] of text.matchAll(links)) urls.add(new URL(link, url).href)
  }
  return total
}
