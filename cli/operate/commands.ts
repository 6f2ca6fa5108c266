import { type Command, Option } from 'commander'
import type { Commands } from '../session.ts'
import { settingFlags } from './settings.ts'

function withSettings(command: Command): Command {
  command.option('--config <file>', 'settings in YAML or JSON (env: FORA_CONFIG)')
  for (const { flag, variable, description } of settingFlags) {
    command.addOption(new Option(flag, `${description} (env: ${variable})`))
  }
  return command
}

export const operatingCommands: Commands = (program, session) => {
  withSettings(program.command('host [dids...]'))
    .description('run a host for communities; it needs nobody’s permission')
    .action(async (dids, flags) => (await import('./host.ts')).host(session, dids, flags))
  withSettings(program.command('doctor [dids...]'))
    .description("check a host's set-up, given as for `fora host`")
    .action(async (dids, flags) => (await import('./doctor.ts')).doctor(session, dids, flags))
  for (const [name, description] of [
    ['backup', "copy a host's database, keys included, while it runs"],
    ['restore', "make a host's directory from a backup"],
  ] as const) {
    program
      .command(`${name} <file>`)
      .description(description)
      .option('--dir <dir>', "the host's directory")
      .option('--config <file>', "the host's settings, which name its directory")
      .action(async (file, flags) => (await import('./backup.ts'))[name](session, file, flags))
  }
}
