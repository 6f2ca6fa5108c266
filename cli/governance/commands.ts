import { Argument, Option } from 'commander'
import { wholeNumber as number, repeat } from '../input/arguments.ts'
import type { Commands } from '../session.ts'

const heightOption = (): Option => new Option('--height <height>', 'as of a past block').argParser(number)

export const foundingCommands: Commands = (program, session) => {
  program
    .command('account')
    .description('show your own account for gas, making one if need be')
    .action(async () => (await import('./founding/account.ts')).account(session))
  program
    .command('deploy')
    .description("upload Fora's contracts to a chain that lacks them")
    .action(async () => (await import('./founding/account.ts')).deploy(session))
  program
    .command('create [file]')
    .description('found a community, from a YAML or JSON file or by answering questions')
    .option('--members <file>', 'a CSV of founders, with the columns handle and did')
    .option('--registry <address>', 'the identity registry, if not that of the founders')
    .option('--dry-run', 'show what would be founded, and stop')
    .option('-y, --yes', 'do not ask for confirmation')
    .action(async (file, flags) => (await import('./founding/create.ts')).create(session, file, flags))
  program
    .command('use <did>')
    .description('make a community the current one, with any --host and --rpc given')
    .action(async (did) => (await import('./use.ts')).use(session, did))
}

export const votingCommands: Commands = (program, session) => {
  program
    .command('propose')
    .description('open a vote; without actions it is a resolution')
    .requiredOption('--title <title>', 'one line')
    .option('--text <text>', 'the case for it')
    .option('--actions <file>', 'a YAML or JSON list of actions')
    .option('--set <name=value>', 'change a parameter, as in votingPeriod=3d', repeat)
    .option('--add-rule <text>', 'add a rule', repeat)
    .option('--drop-rule <number>', 'drop a rule', repeat)
    .option('--seed-host <url>', 'replace the seed hosts with those given', repeat)
    .option('--block <domain>', 'block a fediverse domain', repeat)
    .option('--unblock <domain>', 'stop blocking one', repeat)
    .option('--admit <handle[=votes]>', 'admit someone who has asked to join', repeat)
    .option('--admit-all', 'admit all who have asked to join, up to twenty')
    .option('--decline <handle>', "turn down a request to join, or withdraw a founder's invitation", repeat)
    .option('--power <handle=votes>', "set a member's voting power", repeat)
    .option('--appoint <handle=office>', 'appoint an admittor or an enforcer', repeat)
    .option('--budget <handle=votes>', "set an admittor's budget", repeat)
    .option('--dismiss <handle[=office]>', 'remove an officer', repeat)
    .option('--for-cause', "with --dismiss: also cancel the officer's pending changes")
    .option('--ban <handle=reason>', 'ban a member, or someone who has asked to join', repeat)
    .option('--unban <handle>', 'lift a ban', repeat)
    .option(
      '--move-seat <handle>',
      'give a member who lost their keys their seat back, once they have claimed it',
      repeat,
    )
    .option('--revoke-invitations <batch>', 'revoke the unused links of a batch', repeat)
    .option('--call-off <proposal>', 'stop whatever a passed proposal has yet to do', repeat)
    .option('--dry-run', 'say what it would change, and stop')
    .option('-y, --yes', 'do not ask for confirmation')
    .action(async (flags) => (await import('./propose.ts')).propose(session, flags))
  program
    .command('vote')
    .description('cast your ballot')
    .argument('<proposal>', 'its number', number)
    .addArgument(new Argument('<choice>').choices(['yes', 'no', 'abstain']))
    .action(async (proposal, choice) => (await import('./vote.ts')).vote(session, proposal, choice))
  program
    .command('withdraw')
    .description('take back your open proposal')
    .argument('<proposal>', 'its number', number)
    .action(async (proposal) => (await import('./propose.ts')).withdraw(session, proposal))
  program
    .command('upgrade')
    .description("say what this release's contract would change for the community, and open the vote on it")
    .option('--dry-run', 'say what would change, and stop')
    .option('-y, --yes', 'do not ask for confirmation')
    .action(async (flags) => (await import('./upgrade.ts')).upgrade(session, flags))
  program
    .command('proposals')
    .description('list proposals, newest first, or show one')
    .argument('[proposal]', 'its number', number)
    .option('--open', 'only those being voted on')
    .option('--limit <count>', 'how many', number, 30)
    .addOption(heightOption())
    .action(async (id, flags) => (await import('./proposals.ts')).proposals(session, id, flags))
  program
    .command('settle')
    .description('do whatever is due from your own account, as hosts do by themselves')
    .action(async () => (await import('./settle.ts')).settle(session))
  program
    .command('log')
    .description("the community's history")
    .option('--limit <count>', 'only the last entries', number)
    .action(async (flags) => (await import('./history.ts')).log(session, flags))
  program
    .command('diff')
    .description('what changed between two heights')
    .argument('<from>', 'a height', number)
    .argument('[to]', 'a height; the latest by default', number)
    .action(async (from, to) => (await import('./history.ts')).diff(session, from, to))
}

export const membershipCommands: Commands = (program, session) => {
  const membership = () => import('./membership.ts')
  const officers = () => import('./officers.ts')
  program
    .command('members')
    .description('list members, officers, requests to join and pending changes')
    .option('--csv', 'as CSV')
    .addOption(heightOption())
    .action(async (flags) => (await import('./members.ts')).members(session, flags))
  program
    .command('invite [file]')
    .description(
      'make single-use links for the people in a spreadsheet or list: as an admittor, or else by one proposal',
    )
    .option('--count <links>', 'so many links without names, in place of a file', number)
    .option('--power <votes>', 'for each who joins', number, 1)
    .option('--lifetime <duration>', 'how long they can be used; 30 days by default')
    .option('--propose', 'put it to a vote, although your budget would cover it')
    .option('--agree', "as an admittor, agree to other admittors' links")
    .option('--dry-run', 'list the people, and stop')
    .option('-y, --yes', 'do not ask for confirmation')
    .action(async (file, flags) => (await import('./invite.ts')).invite(session, file, flags))
  program
    .command('invitations')
    .description('list your invitation links, and who has joined by them')
    .option('--csv', 'as CSV')
    .option('--mail', 'have your host mail the unused ones that have an address')
    .option('--revoke <who>', 'revoke one, by its name, address or link')
    .option('--reissue <who>', 'replace one with a new link')
    .action(async (flags) => (await import('./invite.ts')).invitations(session, flags))
  program
    .command('join [did]')
    .description('consent to being a member, or ask to be one; an invitation link may stand for the DID')
    .option('--handle <handle>', "your name there; your identity's name by default")
    .option('--note <text>', 'for those who decide; public for good')
    .option('--reclaim', 'ask for the seat of that handle, having lost every key to it')
    .action(async (did, flags) => (await membership()).join(session, did, flags))
  program
    .command('keep-seat')
    .description('cancel the move of your seat to another identity')
    .action(async () => (await membership()).keepSeat(session))
  program
    .command('leave')
    .description('leave the community, or withdraw your request to join')
    .option('-y, --yes', 'do not ask for confirmation')
    .action(async (flags) => (await membership()).leave(session, flags))
  program
    .command('register-key [multikey]')
    .description("replace your registered voting key; by default with this device's")
    .action(async (key) => (await membership()).registerKey(session, key))
  program
    .command('admit <handle>')
    .description('as an admittor, admit someone who has asked to join')
    .option('--power <votes>', 'votes to grant after the delay', number, 0)
    .action(async (handle, { power }) =>
      (await officers()).support(session, handle, (member) => ({ admit: { member, power } })),
    )
  program
    .command('decline <handle>')
    .description('as an admittor, turn down a request to join')
    .action(async (handle) => (await officers()).support(session, handle, (member) => ({ decline: { member } })))
  program
    .command('grant')
    .description('as an admittor, grant votes out of your budget, after the delay')
    .argument('<handle>')
    .argument('[votes]', 'how many', number, 1)
    .action(async (handle, power) =>
      (await officers()).support(session, handle, (member) => ({ grant: { member, power } })),
    )
  program
    .command('remove <handle>')
    .description('as an admittor, remove a newcomer during their delay')
    .action(async (handle) => (await officers()).support(session, handle, (member) => ({ remove: { member } })))
  program
    .command('ban <target>')
    .description("as an enforcer, ban a member by handle, a guest by their actor's URL, or a post")
    .requiredOption('--reason <reason>', 'public for good')
    .option('--post', "the target is a post's id")
    .action(async (target, flags) => (await officers()).ban(session, target, flags))
  program
    .command('unban <target>')
    .description('as an enforcer, lift a ban')
    .option('--post', "the target is a post's id")
    .action(async (target, flags) => (await officers()).unban(session, target, flags))
  program
    .command('resign')
    .description('give up an office')
    .addArgument(new Argument('<office>').choices(['admittor', 'enforcer']))
    .action(async (office) => (await officers()).resign(session, office))
}
