// A host with one post, in a process of its own.
import { startWholeHost } from '../publishing/whole-host.ts'

const { host, write } = await startWholeHost()
process.send?.({ origin: host.url, file: host.context.db.name, post: await write('Leeks') })
