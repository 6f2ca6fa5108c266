import type { Command } from 'commander'
import { repeat, wholeNumber } from '../input/arguments.ts'
import type { Commands } from '../session.ts'

const text = 'Markdown; - reads it from standard input'
const postName = 'its id, the start of its id, or its address'

const withContent = (command: Command): Command =>
  command
    .option('--title <title>', 'one line')
    .option('--warning <text>', 'shown in place of the text until a reader asks for it')
    .option('--image <file>', 'a PNG, JPEG, GIF or WebP; may be repeated', repeat)
    .option('--alt <text>', 'what the image shows; one for each --image', repeat)
    .option('--pdf <file>', 'a PDF, if the community allows them; may be repeated', repeat)

const withPaging = (command: Command): Command =>
  command.option('--limit <count>', 'how many', wholeNumber, 20).option('--after <cursor>', 'where the last page ended')

export const postingCommands: Commands = (program, session) => {
  const write = () => import('./write.ts')
  const read = () => import('./read.ts')
  const messages = () => import('./messages.ts')
  withContent(program.command('post'))
    .description('write a public post')
    .argument('<text>', text)
    .action(async (text, flags) => (await write()).post(session, text, flags))
  withContent(program.command('reply'))
    .description('answer a post, or comment on a proposal')
    .argument('<post>', `${postName}; or proposal-12`)
    .argument('<text>', text)
    .action(async (parent, text, flags) => (await write()).post(session, text, flags, parent))
  withContent(program.command('edit'))
    .description('change a post of yours; what you leave out stays')
    .argument('<post>', postName)
    .argument('[text]', text)
    .option('--drop-images', 'take its images away')
    .option('--drop-pdfs', 'take its PDFs away')
    .action(async (post, text, flags) => (await write()).edit(session, post, text, flags))
  program
    .command('delete')
    .description('have hosts erase a post of yours')
    .argument('<post>', postName)
    .action(async (post) => (await write()).remove(session, post))
  program
    .command('like')
    .description('like a post')
    .argument('<post>', postName)
    .option('--undo', 'take the like back')
    .action(async (post, flags) => (await write()).like(session, post, flags))
  program
    .command('report')
    .description('bring a post to the enforcers')
    .argument('<post>', postName)
    .requiredOption('--reason <reason>', 'for the enforcers')
    .action(async (post, { reason }) => (await write()).report(session, post, reason))
  program
    .command('reports')
    .description('as an enforcer, list the latest reports')
    .action(async () => (await read()).reports(session))
  withPaging(program.command('held'))
    .description("as an enforcer, list guests' threads that wait to be let in")
    .action(async (flags) => (await read()).held(session, flags))
  program
    .command('let-in')
    .description("as an enforcer, show a guest's thread")
    .argument('<post>', postName)
    .option('--undo', 'hold it again')
    .action(async (post, { undo }) => (await write()).mark(session, post, 'accept', undo))
  for (const [mark, description] of [
    ['pin', 'as an enforcer, keep a thread at the top'],
    ['lock', 'as an enforcer, close a thread to new replies'],
  ] as const) {
    program
      .command(mark)
      .description(description)
      .argument('<post>', postName)
      .option('--undo', `un${mark} it`)
      .action(async (post, { undo }) => (await write()).mark(session, post, mark, undo))
  }
  program
    .command('erase')
    .description('as an enforcer, have hosts erase a banned post now, and not after the delay')
    .argument('<post>', postName)
    .action(async (post) => (await write()).mark(session, post, 'erase'))
  withPaging(program.command('feed'))
    .description("the community's posts, newest first")
    .option('--active', 'by the latest reply')
    .option('--pinned', 'only the pinned threads')
    .option('--following', 'only those whom you follow, and replies to you')
    .option('--by <handle>', "one member's posts and replies")
    .action(async (flags) => (await read()).feed(session, flags))
  program
    .command('thread')
    .description('a post with all its replies')
    .argument('<post>', `${postName}; or proposal-12`)
    .action(async (post) => (await read()).thread(session, post))
  withPaging(program.command('search'))
    .description('posts, proposals and rules with all the words')
    .argument('<words...>', 'words, "a phrase" or a prefix*')
    .action(async (words, flags) => (await read()).search(session, words, flags))
  for (const [name, description] of [
    ['follow', 'follow a member, or an account on another server'],
    ['unfollow', 'stop following one'],
  ] as const) {
    program
      .command(name)
      .description(description)
      .argument('<account>', 'a handle, name@server, or an address')
      .action(async (account) => (await write()).follow(session, account, name === 'unfollow'))
  }
  program
    .command('profile [handle]')
    .description("show a member's profile and follows, or change yours")
    .option('--name <name>', 'shown beside your handle')
    .option('--summary <text>', 'about you, in Markdown')
    .option('--image <file>', 'your picture')
    .option('--alt <text>', 'what it shows')
    .option('--drop-image', 'take your picture away')
    .action(async (handle, flags) => (await import('./profile.ts')).profile(session, handle, flags))
  program
    .command('dm')
    .description('send an encrypted direct message')
    .argument('<handle>', "a member, or another community's by address or DID; several with commas")
    .argument('<text>', '- reads it from standard input')
    .action(async (handles, text) => (await messages()).dm(session, handles, text))
  withPaging(program.command('inbox'))
    .description('your direct messages, newest first')
    .action(async (flags) => (await messages()).inbox(session, flags))
  withPaging(program.command('notifications'))
    .description('what concerns you, newest first')
    .option('--read', 'mark them as read')
    .action(async (flags) => (await import('./notifications.ts')).notifications(session, flags))
  program
    .command('notify')
    .description('show or choose how one host tells you of them')
    .option('--email <address>', 'which only that host learns')
    .option('--daily', 'with --email: once a day, at about this time')
    .option('--off', 'have the host forget your address and devices')
    .action(async (flags) => (await import('./notifications.ts')).notify(session, flags))
}

export const exitCommands: Commands = (program, session) => {
  const archive = () => import('./archive.ts')
  program
    .command('export [file]')
    .description('save all that you have signed in this community, with its images')
    .option('--force', 'replace the file if there is one')
    .action(async (file, flags) => (await archive()).save(session, file, flags))
  program
    .command('import <file>')
    .description('bring an export into the current community')
    .option('--dry-run', 'check its signatures, say what it holds, and stop')
    .action(async (file, flags) => (await archive()).load(session, file, flags))
  program
    .command('move <host>')
    .description('make a host your home, and send your followers there')
    .option('--to <did>', 'another community, which you have joined')
    .option('--with-posts', 'with --to: also carry your posts over')
    .action(async (host, flags) => (await import('./move.ts')).move(session, host, flags))
  program
    .command('sign-again [ids...]')
    .description('list what a compromised key signed, or vouch for what is yours')
    .option('--all', 'all of it')
    .option('--except <id>', "with --all: what is the thief's; may be repeated", repeat)
    .action(async (ids, flags) => (await import('./sign-again.ts')).signAgain(session, ids, flags))
}
