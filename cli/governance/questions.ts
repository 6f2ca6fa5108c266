import { z } from 'zod'
import type { Founder } from '../../contracts-abi/community.ts'
import { originSchema } from '../../protocol/community/input.ts'
import { presets } from '../../protocol/community/presets.ts'
import { describeIssue } from '../input/data-file.ts'
import { ask } from '../input/prompt.ts'
import type { Session } from '../session.ts'
import { indent, table } from '../terminal.ts'
import { type Founding, founderSchema, foundingSchema, suggestHandle, toFounding } from './founding-file.ts'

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

const founderLine: z.ZodType<Founder> = z.preprocess((line) => {
  const [handle, did = '', ...roles] = String(line).split(/[\s,;]+/)
  return { handle, did, roles }
}, founderSchema)

/** `listed` came from a CSV; `self` is the identity of whoever is answering. */
export async function askFounding(
  session: Session,
  listed: readonly Founder[],
  self: { readonly name: string; readonly did: string } | undefined,
): Promise<Founding> {
  const { shape } = foundingSchema
  const name = await askFor(session, "The community's name", shape.name)
  const handle = await askFor(session, 'Its handle in the fediverse', shape.handle, suggestHandle(name))
  const summary = await askFor(session, 'What it is for, in a sentence', shape.summary)
  session.tell(indent(table(Object.entries(presets).map(([key, preset]) => [key, preset.summary]))))
  const preset = await askFor(session, 'Which kind', shape.preset, 'co-op')
  const rules = await askForList(session, 'A rule', z.string())
  const hosts = await askForList(session, "A host's address", originSchema)

  session.tell('A founder is a handle, a DID and any offices, as in: ana did:key:z6Mk… admittor enforcer')
  const members: Founder[] = []
  if (self !== undefined && !listed.some(({ did }) => did === self.did)) {
    const ownHandle = await askFor(session, 'Your own handle', shape.handle, suggestHandle(self.name))
    const withRoles = z.preprocess((roles) => ({ handle: ownHandle, did: self.did, roles }), founderSchema)
    members.push(await askFor(session, 'Your offices (member for none)', withRoles, 'admittor enforcer'))
  }
  members.push(...(await askForList(session, 'Another founder', founderLine)))
  return toFounding(foundingSchema.parse({ name, handle, summary, preset, rules, hosts }), [...members, ...listed])
}
