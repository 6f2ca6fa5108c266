import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { bundleForBrowser } from './bundle.ts'

it.each(['getResolver', 'openCommunity'])('bundles %s, with proofs, into at most 150 kB gzipped', async (name) => {
  const code = await bundleForBrowser(`{ ${name} }`)
  expect(code).toContain('too_few_signatures')
  // The usual cause of a jump is `import { z } from 'zod'`, which keeps every locale. Write `import * as z`.
  expect(gzipSync(code).length).toBeLessThanOrEqual(150_000)
})

it("bundles all of the library without Node's modules", async () => {
  expect(await bundleForBrowser('*')).not.toMatch(/sqlite/i)
})
