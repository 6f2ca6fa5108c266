import type { Commands } from '../session.ts'

export const federationCommands: Commands = (program, session) => {
  program
    .command('inspect')
    .description('show an ActivityPub document as a host reads it, and check its JSON-LD and proofs')
    .argument('<subject>', 'a URL, a handle such as name@example.org, or a file')
    .option('--fetch', 'for a file: fetch the keys and capabilities that it names')
    .addHelpText(
      'after',
      '\nBeside the host that you name, only those in FORA_ALLOW_HOSTS may be private\nor use plain http.',
    )
    .action(async (subject, flags) => (await import('./inspect.ts')).inspect(session, subject.trim(), flags))
}
