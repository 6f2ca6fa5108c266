import { once } from 'node:events'
import { connect } from 'node:net'

const connections = 16

/**
 * GETs a second. It writes to sockets and counts bytes, since a whole HTTP client takes longer than a bare server,
 * and would hide the difference. Every answer must be as long as the first.
 */
export async function requestRate(url: string, ms: number): Promise<number> {
  const { port, host, pathname } = new URL(url)
  const request = Buffer.from(`GET ${pathname} HTTP/1.1\r\nhost: ${host}\r\n\r\n`)
  const began = performance.now()
  let answers = 0
  const ask = async (): Promise<void> => {
    const socket = connect(Number(port), '127.0.0.1').setNoDelay()
    let length: number | undefined
    let received = 0
    socket.on('data', (chunk: Buffer) => {
      if (length === undefined) {
        const head = chunk.subarray(0, chunk.indexOf('\r\n\r\n') + 4).toString()
        length = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1])
        if (!head.startsWith('HTTP/1.1 200') || Number.isNaN(length))
          socket.destroy(new Error(`${url} answered ${head}`))
      }
      received += chunk.length
      if (received < length) return
      if (received > length) socket.destroy(new Error(`${url} gave answers of different lengths`))
      received = 0
      answers++
      if (performance.now() - began < ms) socket.write(request)
      else socket.end()
    })
    socket.write(request)
    await once(socket, 'close')
  }
  await Promise.all(Array.from({ length: connections }, ask))
  return (answers * 1000) / (performance.now() - began)
}
