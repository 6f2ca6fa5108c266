// A mail server and a push service that take everything and count it, in a process of their own.
import { once } from 'node:events'
import { createServer as createHttpServer } from 'node:http'
import { type AddressInfo, createServer } from 'node:net'
import { createInterface } from 'node:readline'

const taken = { mail: 0, push: 0 }

const mail = createServer((socket) => {
  let isInBody = false
  socket.on('error', () => {}).write('220 sink\r\n')
  createInterface({ input: socket, crlfDelay: Number.POSITIVE_INFINITY }).on('line', (line) => {
    if (isInBody && line !== '.') return
    if (isInBody) taken.mail++
    isInBody = line === 'DATA'
    if (line === 'QUIT') socket.end('221 bye\r\n')
    else socket.write(isInBody ? '354 go on\r\n' : '250 ok\r\n')
  })
})
const push = createHttpServer((request, response) => {
  taken.push++
  request.resume().on('end', () => response.writeHead(201).end())
})

await Promise.all([mail, push].map((server) => once(server.listen(0, '127.0.0.1'), 'listening')))
process.send?.([mail, push].map((server) => (server.address() as AddressInfo).port))
process.on('message', () => process.send?.(taken)).on('disconnect', () => process.exit())
