import { Option } from 'commander'
import { wholeNumber } from '../input/arguments.ts'
import type { Commands } from '../session.ts'

export const chainCommands: Commands = (program, session) => {
  program
    .command('localnet')
    .description('run a chain on this machine, and make it known to the other commands')
    .addOption(
      new Option('--chain <kind>', 'embedded by default; wasmd is real, and gives proofs').choices([
        'embedded',
        'wasmd',
      ]),
    )
    .option('--validators <count>', 'how many wasmd processes', wholeNumber)
    .option('--ibc', 'two wasmd chains, and a relayer between them')
    .option('--dir <dir>', 'keep the chain here; otherwise it is deleted when it stops')
    .option('--port <port>', "the first node's RPC port; 0 takes a free one", wholeNumber)
    .action(async (flags) => (await import('./localnet.ts')).localnet(session, flags))
  program
    .command('chain')
    .description('look into a chain')
    .command('check [chain]')
    .description('say whether a chain suits Fora, and what a year on it costs, without spending anything')
    .option('--members <count>', 'the size of the community, for its cost', wholeNumber, 50)
    .option('--proposals <count>', 'its proposals in a year', wholeNumber, 52)
    .action(async (chain, flags) => (await import('./check.ts')).check(session, chain, flags))
  program
    .command('checkpoint [chain]')
    .description('print a recent block on which the nodes of a chain agree, to prove everything from')
    .option('--save', 'trust it from now on')
    .action(async (chain, flags) => (await import('./checkpoint.ts')).checkpoint(session, chain, flags))
  program
    .command('verify [did]')
    .description("prove a community's whole history against the chain, or write or check a decision's receipt")
    .option('--export <proposal>', 'write a receipt for the decision on this proposal', wholeNumber)
    .option('--out <file>', 'with --export: where; decision-<proposal>.json by default')
    .addOption(new Option('--receipt <file>', 'check a receipt, offline').conflicts(['export', 'out']))
    .action(async (did, flags) =>
      flags.receipt === undefined
        ? (await import('./verify.ts')).verify(session, did, flags)
        : (await import('./check-receipt.ts')).checkReceiptFile(session, did, flags.receipt),
    )

  const channels = () => import('./channels.ts')
  const channel = program.command('channel').description('let members whose DIDs are on another chain vote, over IBC')
  channel
    .command('list', { isDefault: true })
    .description("the approved channels, and how old each member's keys are")
    .action(async () => (await channels()).list(session))
  channel
    .command('check <channel>')
    .description('find out where a channel really leads, before you vote on it')
    .action(async (id) => (await channels()).check(session, id))
  channel
    .command('approve <channel>')
    .description("check a channel, and open a vote on taking a registry's keys from it")
    .option('--max-key-age <duration>', 'for how long a key counts after it was sent', '1d')
    .action(async (id, flags) => (await channels()).approve(session, id, flags))
  channel
    .command('revoke <channel>')
    .description('open a vote on no longer taking keys from a channel')
    .action(async (id) => (await channels()).revoke(session, id))
  channel
    .command('send <members...>')
    .description("send members' keys yourself, by handle or DID, paying on their chain; hosts usually do")
    .action(async (members) => (await channels()).send(session, members))
}
