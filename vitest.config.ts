import { configDefaults, defineConfig } from 'vitest/config'

const full: string[] = ['**/*.full.test.ts']
const ignored: string[] = [...configDefaults.exclude, 'dist/**']

export default defineConfig({
  test: {
    maxWorkers: 2,
    // Real chains and browsers on two shared cores can stall. The report names a test that needed its second try.
    retry: process.env.CI ? 1 : 0,
    projects: [
      // Loading the modules afresh for each file would take a third of the time.
      {
        test: {
          name: 'quick',
          exclude: [...ignored, ...full],
          isolate: false,
          // A larger young generation means fewer collections.
          execArgv: ['--max-semi-space-size=64'],
          testTimeout: 60_000,
          hookTimeout: 120_000,
        },
      },
      { test: { name: 'full', include: full, exclude: ignored, testTimeout: 300_000, hookTimeout: 900_000 } },
    ],
  },
})
