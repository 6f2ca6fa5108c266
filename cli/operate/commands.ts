import { type Command, Option } from 'commander'
import type { Commands } from '../session.ts'
import { settings } from './settings.ts'

const addToList = (value: string, earlier?: string): string => `${earlier ?? ''} ${value}`

function withSettings(command: Command): Command {
  command.option('--config <file>', 'settings in YAML or JSON (env: FORA_CONFIG)')
  for (const { flag, variable, description, byDefault, isList } of settings) {
    if (flag === undefined || command.parent?.options.some(({ long }) => long === flag)) continue
    const note = byDefault === undefined || isList ? '' : `default: ${byDefault}, `
    const option = new Option(`${flag} <${isList ? 'list' : 'value'}>`, `${description} (${note}env: ${variable})`)
    command.addOption(isList ? option.argParser(addToList) : option)
  }
  return command
}

export const operatingCommands: Commands = (program, session) => {
  withSettings(program.command('serve [dids...]'))
    .description('run a host on which people found communities; with no chain named, it keeps its own')
    .action(async (dids, flags) => (await import('./host.ts')).serve(session, dids, flags))
  withSettings(program.command('host [dids...]'))
    .description('run a host for communities; it needs nobody’s permission')
    .action(async (dids, flags) => (await import('./host.ts')).host(session, dids, flags))
  withSettings(program.command('doctor [dids...]'))
    .description("check a host's set-up, given as for `fora serve` or `fora host`")
    .action(async (dids, flags) => (await import('./doctor.ts')).doctor(session, dids, flags))
  program
    .command('takedown [target]')
    .description('erase a post or a file from your own host at once; alone, list reports and takedowns')
    .option('--reason <text>', 'shown in its place')
    .option('--undo', 'carry it again')
    .option('--dir <dir>', "the host's directory")
    .option('--config <file>', "the host's settings, which name its directory")
    .action(async (target, flags) => (await import('./takedown.ts')).takedown(session, target, flags))
  for (const [name, description] of [
    ['backup', "copy a host's database, keys and solo chain included, while it runs"],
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
