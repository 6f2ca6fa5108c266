// Each use of a passphrase is slow on purpose.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { startWorld } from '../support/world.ts'

it('keeps secrets private, under a passphrase if asked, and out of every message', async () => {
  const world = await startWorld({ config: { gasPerMember: 10 ** 9 } })
  onTestFinished(world.stop)
  const passphraseFile = join(world.dir, 'passphrase')
  writeFileSync(passphraseFile, 'correct horse\n')
  const env = { FORA_HOME: join(world.dir, 'private'), FORA_PASSPHRASE_FILE: passphraseFile }
  const own = {
    home: env.FORA_HOME,
    json: (args: string[], stdin?: string) => world.json(args, { env, stdin }),
    fora: (args: string[], stdin?: string) => world.fora(args, { env, stdin }),
  }
  await own.json(['use', world.did, '--host', world.urls[0]])
  const made = await own.fora(['id', 'create', 'zed', '--encrypt'])
  const { phrase, did } = await own.json(['id', 'backup'])
  const file = join(own.home, 'identities', 'zed.json')
  expect([made.status, statSync(file).mode & 0o777, statSync(own.home).mode & 0o777]).toEqual([0, 0o600, 0o700])
  const twoWords = phrase.split(' ').slice(0, 2).join(' ')
  const swapped = phrase.replace(/^(\w+) (\w+)/, '$1 $2x')
  const hostFiles = readdirSync(join(world.dir, 'host-0'), { withFileTypes: true }).filter((entry) => entry.isFile())
  const refusal = await own.fora(['id', 'restore', 'again'], swapped)
  expect(refusal.stderr).toContain('word 2 is not in the word list')
  const seen = [made.stdout, made.stderr, refusal.stderr, readFileSync(file, 'latin1')]
  seen.push(...hostFiles.map(({ name }) => readFileSync(join(world.dir, 'host-0', name), 'latin1')))
  expect(seen.filter((text) => text.includes(twoWords))).toEqual([])

  const renewed = await own.json(['id', 'backup', '--new', '--forget'])
  expect((await own.fora(['id', 'backup'])).stderr).toContain('holds no recovery phrase')
  writeFileSync(passphraseFile, 'wrong')
  expect((await own.fora(['id', 'show'])).stderr).toContain('does not open the identity zed')
  rmSync(file)
  expect((await own.fora(['id', 'restore', 'zed'], phrase)).stderr).toContain('No identity in this registry has that')
  expect((await own.json(['id', 'restore', 'zed'], renewed.phrase)).did).toBe(did)
})
