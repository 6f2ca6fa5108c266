// Installs the packages if any is missing, and with `--build` makes sure of dist/. It is plain JavaScript, since it
// runs before anything is installed.
import { spawn } from 'node:child_process'
import { once } from 'node:events'

// `npm run --silent` hands its level down, which would hide why an installation fails.
const env = { ...process.env, npm_config_loglevel: 'error' }

async function npm(args, stdio = ['ignore', 2, 2]) {
  const [status] = await once(spawn(process.execPath, [process.env.npm_execpath, ...args], { env, stdio }), 'exit')
  return status === 0
}

async function step(what, args) {
  console.error(what)
  const start = Date.now()
  const timer = setInterval(() => console.error(`  still at it, ${Math.round((Date.now() - start) / 1000)} s`), 15_000)
  const succeeded = await npm(args)
  clearInterval(timer)
  if (succeeded) return
  console.error(`\`npm ${args.join(' ')}\` failed; the reason is above.`)
  process.exit(1)
}

if (!(await npm(['ls'], 'ignore'))) {
  // Its `prepare` script builds dist/.
  const what = 'Installing packages and building Fora, once. If SQLite has to be compiled, this takes a few minutes.'
  await step(what, ['ci', '--no-audit', '--no-fund'])
} else if (process.argv.includes('--build')) await step('Building Fora.', ['run', '--silent', 'build'])
