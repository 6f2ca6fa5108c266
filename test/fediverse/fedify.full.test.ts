import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, it } from 'vitest'
import { ForaProcess, run } from '../support/run-fora.ts'
import { playFedifyStory, type Stage, schemes } from './fedify-story.ts'

const dir = mkdtempSync(join(tmpdir(), 'fora-fedify-'))
let demo: ForaProcess
let stage: Stage

beforeAll(async () => {
  demo = new ForaProcess(['demo', '--dir', dir, '--port', '0', '--json'])
  const facts = await demo.ready()
  const post = async (text: string) => {
    const args = ['post', text, '--as', 'carol', '--host', facts.hosts[1], '--json']
    return JSON.parse((await run(args, { env: { FORA_HOME: facts.home } })).stdout).id
  }
  stage = { ...facts, post }
})
afterAll(async () => {
  await demo.stop()
  rmSync(dir, { recursive: true, force: true })
})

it.each(schemes)('Fedify federates with both hosts of `fora demo`, with $scheme', (options) =>
  playFedifyStory(stage, options),
)
