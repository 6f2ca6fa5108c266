import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, relative } from 'node:path'
import { type DemoOptions, type RunningDemo, startDemo } from '../../localnet/demo/demo.ts'
import { writePrivateFile } from '../../member-client/home/files.ts'
import type { Session } from '../session.ts'
import { indent, table } from '../terminal.ts'

type DemoFlags = Partial<Pick<DemoOptions, 'dir' | 'port' | 'chain'>>

export async function demo(session: Session, flags: DemoFlags): Promise<void> {
  const interrupted = session.io.interrupted()
  const dir = flags.dir === undefined ? mkdtempSync(join(tmpdir(), 'fora-demo-')) : session.path(flags.dir)
  if (flags.dir === undefined) session.defer(() => rmSync(dir, { recursive: true, force: true }))
  const running = await startDemo({ ...flags, dir, progress: (message) => session.tell(message) })
  session.defer(running.stop)

  const script = join(dir, 'env.sh')
  const command = [process.execPath, ...process.execArgv, ...process.argv.slice(1, 2)].map(shellWord).join(' ')
  writePrivateFile(script, `export FORA_HOME=${shellWord(running.facts.home)}\nfora() { ${command} "$@"; }\n`)
  const near = relative(session.io.cwd, script)
  session.print(running.facts, () => welcome(running, near.startsWith('..') ? script : `./${near}`))
  await interrupted
}

function shellWord(text: string): string {
  return /^[\w./:=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
}

function welcome({ facts, hosts }: RunningDemo, script: string): string {
  const [first, second] = hosts.map(({ context }) => context.communities.get(facts.community))
  const { settings, summary } = first?.view() ?? {}
  const next = (summary?.proposals ?? 0) + 1
  const places = [
    ['Open', facts.group],
    ['Start your own', `${facts.hosts[0]}/`],
    ['Second host', second?.urls.group ?? ''],
    ['Follow', `@${first?.slug}@${new URL(facts.group).host}`],
    [
      'Members',
      facts.members
        .map(({ handle, roles }) => (roles.length > 0 ? `${handle} (${roles.join(', ')})` : handle))
        .join(', '),
    ],
    ['Chain', facts.rpc],
    ['DID', facts.community],
  ]
  const steps = [
    `. ${shellWord(script)}`,
    'fora propose --title "Quiet hours" --add-rule "No power tools before nine." --yes',
    `for member in alice bob carol; do fora vote ${next} yes --as $member; done`,
    `fora resolve --height ${first?.log.complete?.height}    # the document before that vote`,
    'fora resolve    # and after it',
  ]
  return [
    `\n${settings?.profile.name} is running.`,
    indent(table(places)),
    'In another terminal, pass a proposal:',
    indent(steps.join('\n')),
    'Ctrl-C stops everything.',
  ].join('\n\n')
}
