// GETs of a Group's document, beside Fedify. Both are served by the same HTTP adapter, each in a process of its own.
import { Pool } from 'undici'
import { interleaved, milliseconds, report, scaled } from './harness.ts'
import { startBuiltHost } from './publishing/built-host.ts'
import { type Sender, startBaseline } from './publishing/sender.ts'

const connections = 32
const [fora, fedify] = await Promise.all([startBuiltHost(), startBaseline('fedify')])

/** GETs a second. */
async function rate({ actor }: Sender, count: number): Promise<number> {
  const { origin, pathname: path } = new URL(actor)
  const pool = new Pool(origin, { connections })
  let left = count
  const connection = async (): Promise<void> => {
    while (left-- > 0) {
      const { statusCode, body } = await pool.request({
        method: 'GET',
        path,
        headers: { accept: 'application/activity+json' },
      })
      const text = await body.text()
      if (statusCode !== 200 || !text.includes('publicKeyPem'))
        throw new Error(`${actor} answered ${statusCode}: ${text}`)
    }
  }
  const taken = await milliseconds(() => Promise.all(Array.from({ length: connections }, connection)))
  await pool.close()
  return (count * 1000) / taken
}

try {
  const measures = [() => rate(fora, scaled(20_000)), () => rate(fedify, scaled(500))] as const
  await interleaved(1, measures)
  const [ours, theirs] = await interleaved(3, measures)
  report({
    name: 'Actor GETs',
    unit: '/s',
    fora: ours,
    baseline: { name: 'Fedify', value: theirs },
    target: { atLeast: 20 },
  })
} finally {
  await Promise.all([fora.stop(), fedify.stop()])
}
