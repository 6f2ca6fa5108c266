import { existsSync } from 'node:fs'
import type { Inspection, Sources } from '../../relay/federation/inspect/inspect.ts'
import { readTextFile } from '../input/text-file.ts'
import { type Commands, UsageError } from '../session.ts'
import { table } from '../terminal.ts'

interface Flags {
  readonly allowHost?: string[]
}

export const inspectCommand: Commands = (program, session) => {
  program
    .command('inspect')
    .description('Show an ActivityPub document as a host reads it, with what is wrong in its JSON-LD and proofs')
    .argument('<subject>', 'a URL, a handle such as name@example.org, or a file')
    .option('--allow-host <host...>', 'other hosts that may be private or use plain http')
    .action(async (subject: string, { allowHost = [] }: Flags) => {
      const isFile = existsSync(session.path(subject))
      if (!isFile && !/^https?:\/\/|@/i.test(subject)) {
        throw new UsageError(`There is no file ${subject}. Give a file, a URL or a handle such as name@example.org.`)
      }
      const { inspectAddress, inspectDocument } = await import('../../relay/federation/inspect/inspect.ts')
      const { parseDocument } = await import('../../protocol/activitystreams/parse.ts')
      const { Network } = await import('../../relay/network/network.ts')
      const network = new Network({ allowHosts: [...allowHost, ...(isFile ? [] : namedHost(subject))] })
      session.defer(() => network.close())
      const sources: Sources = { network, resolveDid: RESOLVE }
      const inspection = isFile
        ? await inspectDocument(parseDocument(Buffer.from(readTextFile(session.path(subject)))), sources)
        : await inspectAddress(subject, sources)
      session.print(inspection, () => describe(inspection))
    })
}

/** Whoever types an address means it. A handle names no scheme, so it is plain http only on this machine. */
function namedHost(subject: string): string[] {
  const url = /^https?:/i.test(subject) ? URL.parse(subject) : null
  if (url !== null) return [`${url.hostname}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`]
  return /@((?:localhost|127\.0\.0\.1|\[::1\]):\d+)$/.exec(subject)?.slice(1) ?? []
}

function describe(found: Inspection): string {
  const { fragment } = found
  const list = (label: string, values: readonly (string | undefined)[], otherwise?: string): string[][] => {
    const present = values.filter((value) => value !== undefined)
    return (present.length === 0 && otherwise ? [otherwise] : present).map((value, index) => [index ? '' : label, value])
  }
  const conflicts = found.conflicts.map(
    ({ term, protectedBy, redefinedBy }) => `${term}: protected by ${protectedBy}, redefined by ${redefinedBy}`,
  )
  const proofs = found.proofs.map(({ on, key, holds, reason }) =>
    holds === null ? `not checked on ${on}: ${reason}` : `${holds ? 'holds' : 'DOES NOT HOLD'} on ${on}, by ${key}`,
  )
  return table([
    ...list('Id', [found.id], 'none'),
    ...list('Type', [found.type], 'none'),
    ...list('Actor', [found.actor]),
    ...list('Object', found.objects),
    ...list('Audience', [found.isPublic ? 'Public' : undefined, ...found.audience]),
    ...list('In reply to', [found.inReplyTo]),
    ...list('Thread', [found.thread]),
    ...list('Fragment', [fragment === null ? 'opaque' : JSON.stringify(fragment)]),
    ...list('Capabilities', found.capabilities, 'none listed'),
    ...list('Unknown contexts', found.unknownContexts),
    ...list('Undefined terms', [found.expansionError ?? (found.undefinedTerms.join(', ') || 'none')]),
    ...list('Conflicts', conflicts, 'none'),
    ...list('Proof', proofs, 'none'),
    ...list('Refused by hosts', found.problems),
  ])
}
