import { expect, it, onTestFinished } from 'vitest'
import { startHostProxy } from '../../test/support/hosts/host-proxy.ts'
import { startWorld } from '../../test/support/world.ts'

it('writes once when the answer is lost and the command is run again, and twice when that is meant', async () => {
  const world = await startWorld({ hosts: 0, seeds: 0 })
  const proxy = await startHostProxy(world.urls[0])
  onTestFinished(() => world.stop().then(proxy.close))
  await world.startHost(0, { origin: proxy.origin })
  const fora = (...args) => world.json([...args, '--host', proxy.origin])
  const twice = async (...args) => {
    proxy.meddle = async (path, honest) => {
      const answer = await honest()
      return path.endsWith('/outbox') ? new Response(null, { status: 504 }) : answer
    }
    expect((await world.fora([...args, '--host', proxy.origin])).status).not.toBe(0)
    proxy.meddle = (_, honest) => honest()
    return fora(...args)
  }

  const { id } = await twice('post', 'Leeks')
  const others = [
    ['reply', id, 'Yes'],
    ['dm', 'bob', 'Hello'],
    ['edit', id, 'Onions'],
    ['like', id],
    ['report', id, '--reason', 'Mine'],
  ]
  for (const args of others) await twice(...args)
  expect((await fora('feed')).items).toMatchObject([{ id, replies: 1, likes: 1, content: { text: 'Onions' } }])
  for (const list of ['inbox', 'reports']) expect((await fora(list, '--as', 'bob')).items).toHaveLength(1)
  await fora('post', 'Leeks')
  await twice('delete', id)
  expect((await fora('feed')).items).toMatchObject([{ content: { text: 'Leeks' } }])
})
