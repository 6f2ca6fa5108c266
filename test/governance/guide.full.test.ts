import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { expect, it, onTestFinished, vi } from 'vitest'
import { quietPort } from '../support/ports.ts'
import { foraCommand } from '../support/run-fora.ts'
import { scratchFiles } from '../support/scratch-files.ts'

const write = scratchFiles()

it('the founding guide’s commands run as written, and print what it says', async () => {
  // Only the port differs, since another program may have it.
  const guide = readFileSync('docs/founding.md', 'utf8').replaceAll('8080', `${await quietPort()}`)
  const blocks = (language) =>
    [...guide.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, 'gms'))].map(([, text]) => text)
  const fora = write('fora', `#!/bin/sh\nexec ${foraCommand.map((word) => `'${word}'`).join(' ')} "$@"\n`)
  chmodSync(fora, 0o755)
  const env = {
    ...process.env,
    PATH: `${dirname(fora)}:${process.env.PATH}`,
    TSX_TSCONFIG_PATH: `${process.cwd()}/tsconfig.json`,
  }
  const shell = spawn('bash', ['-e', '-o', 'pipefail'], { cwd: dirname(fora), env, detached: true })
  const closed = once(shell, 'close')
  onTestFinished(async () => {
    process.kill(-shell.pid)
    await closed
  })
  let output = ''
  for (const stream of [shell.stdout, shell.stderr]) stream.on('data', (text) => (output += text))

  for (const [index, block] of blocks('sh').entries()) {
    const from = output.length
    shell.stdin.write(`{\n${block}} </dev/null\necho "block ${index} done"\n`)
    const awaited = block.endsWith('&\n') ? 'Ctrl-C stops it' : `block ${index} done`
    const isOver = () => output.includes(awaited, from) || output.includes('error:', from) || shell.exitCode !== null
    await vi.waitUntil(isOver, { timeout: 120_000 })
    expect(output.slice(from)).toContain(awaited)
  }
  expect(output).toContain(blocks('text')[0])
  expect(output).not.toMatch(/warning:|error:/)
})
