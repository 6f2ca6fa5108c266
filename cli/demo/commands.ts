import { InvalidArgumentError, Option } from 'commander'
import type { Commands } from '../session.ts'

function port(text: string): number {
  if (!/^\d{1,5}$/.test(text.trim()) || Number(text) > 65_534) throw new InvalidArgumentError('Expected 0 to 65534.')
  return Number(text)
}

export const demoCommands: Commands = (program, session) => {
  program
    .command('demo')
    .description('run a chain, a community of five and two hosts on this machine')
    .option('--dir <dir>', 'keep it there, to come back to; by default it is deleted when it stops')
    .option('--port <port>', "the first host's; the second takes the next, and 0 takes free ones", port)
    .addOption(
      new Option('--chain <chain>', 'wasmd is the real thing, and needs Go once').choices(['embedded', 'wasmd']),
    )
    .action(async (flags) => (await import('./demo.ts')).demo(session, flags))
}
