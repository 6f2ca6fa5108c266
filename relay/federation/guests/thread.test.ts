import fc from 'fast-check'
import { expect, it } from 'vitest'
import { limits } from '../../../protocol/limits.ts'
import { listThread } from './thread.ts'

const [here, elsewhere] = ['https://a.example/', 'https://b.example/']

it("reads any collection in bounded steps, and takes only its own server's pages and posts", async () => {
  const id = fc.constantFrom(...[here, elsewhere].flatMap((origin) => [`${origin}1`, `${origin}2`]))
  const { page } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, id, tie('post'), tie('page'), fc.array(tie('value'), { maxLength: 3 })),
    post: fc.record({ id, type: fc.constantFrom('Note', 'Create', 'Add'), attributedTo: id, object: tie('value') }),
    page: fc.dictionary(fc.constantFrom('orderedItems', 'items', 'first', 'next'), tie('value')),
  }))
  let whole = 0
  const property = fc.asyncProperty(page, page, async (first, later) => {
    const loaded: string[] = []
    const listing = await listThread(`${here}thread`, async (url) => (loaded.push(url) === 1 ? first : later))
    const posts = [...listing.values()].flatMap((post) => post?.id ?? [])
    whole += posts.length
    expect([...loaded, ...posts].filter((url) => !url.startsWith(here))).toEqual([])
    expect(loaded.length).toBeLessThanOrEqual(limits.threadFetchPages.value + 1)
  })
  await fc.assert(property, { seed: 1, numRuns: 500 })
  expect(whole).toBeGreaterThan(0)
})
