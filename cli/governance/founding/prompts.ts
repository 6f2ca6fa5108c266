import { join } from 'node:path'
import { stringify } from 'yaml'
import { z } from 'zod'
import { writePrivateFile } from '../../../member-client/home/files.ts'
import { suggestHandle } from '../../../protocol/community/founding.ts'
import { originSchema } from '../../../protocol/community/input.ts'
import { presets } from '../../../protocol/community/presets.ts'
import { describeIssue } from '../../input/data-file.ts'
import { ask } from '../../input/prompt.ts'
import type { Session } from '../../session.ts'
import { indent, table } from '../../terminal.ts'
import { founderSchema, foundingSchema } from './founding-file.ts'

/** Asks until the answer will do. */
async function askFor<T>(session: Session, question: string, schema: z.ZodType<T>, fallback = ''): Promise<T> {
  for (;;) {
    const answer = await ask(session.io, `${question}${fallback === '' ? '' : ` [${fallback}]`}: `)
    const result = schema.safeParse(answer.trim() || fallback)
    if (result.success) return result.data
    session.tell(`  ${describeIssue(result.error.issues[0] as z.core.$ZodIssue)}`)
  }
}

async function askForList<T>(session: Session, question: string, schema: z.ZodType<T>): Promise<T[]> {
  const items: T[] = []
  const itemOrEnd = z.preprocess((text) => text || undefined, schema.optional())
  for (;;) {
    const item = await askFor(session, `${question} (Enter for no more)`, itemOrEnd)
    if (item === undefined) return items
    items.push(item)
  }
}

/** A founder as a founding file has one, if it would be read. */
function founder(fieldsOf: (answer: string) => object): z.ZodType<object> {
  return z.string().transform((answer, context) => {
    const written = fieldsOf(answer)
    for (const { path, message } of founderSchema.safeParse(written).error?.issues ?? []) {
      context.addIssue({ code: 'custom', path, message })
    }
    return written
  })
}

/**
 * Asks for what a founding file holds, and returns the path of one with the answers, so that a refusal loses none.
 * `self` is the identity of whoever is answering, unless they are among the founders already.
 */
export async function askFounding(
  session: Session,
  self?: { readonly name: string; readonly did: string },
): Promise<string> {
  const { shape } = foundingSchema
  const name = await askFor(session, "The community's name", shape.name)
  const handle = await askFor(session, 'Its handle in the fediverse', shape.handle, suggestHandle(name))
  const summary = await askFor(session, 'What it is for, in a sentence', shape.summary)
  session.tell(indent(table(Object.entries(presets).map(([key, preset]) => [key, preset.summary]))))
  const preset = await askFor(session, 'Which kind', shape.preset, 'co-op')
  const rules = await askForList(session, 'A rule', z.string())
  const hosts = await askForList(session, "A host's address", originSchema)

  const members: object[] = []
  if (self !== undefined) {
    const own = {
      handle: await askFor(session, 'Your own handle', shape.handle, suggestHandle(self.name)),
      did: self.did,
    }
    const withRoles = founder((roles) => ({ ...own, roles }))
    members.push(await askFor(session, 'Your offices (member for none)', withRoles, 'admittor enforcer'))
  }
  session.tell('A founder is a handle, a DID and any offices, as in: ana did:key:z6Mk… admittor enforcer')
  const fromLine = founder((line) => {
    const [handle, did, ...roles] = line.split(/[\s,;]+/)
    return { handle, did, roles }
  })
  members.push(...(await askForList(session, 'A founder', fromLine)))

  const file = join(session.home, 'foundings', `${handle}.yaml`)
  writePrivateFile(file, stringify({ name, handle, summary, preset, rules, hosts, members }))
  session.tell(
    `\nYour answers are kept. To change any, or the parameters, edit the file and run: fora create ${file}\n`,
  )
  return file
}
