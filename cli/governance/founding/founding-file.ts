import { dirname, resolve } from 'node:path'
import { z } from 'zod'
import type { Founder, InstantiateMsg } from '../../../contracts-abi/community.ts'
import { newHandle } from '../../../protocol/community/founding.ts'
import {
  contentKindsSchema,
  fields,
  oneOf,
  originSchema,
  parameterChangesSchema,
  parsed,
  pastedText,
  wholeNumber,
} from '../../../protocol/community/input.ts'
import { adjustParameters, presets } from '../../../protocol/community/presets.ts'
import { type Did, parseForaDid } from '../../../protocol/did.ts'
import { ForaError, quoted } from '../../../protocol/errors.ts'
import { parseMultikey } from '../../../protocol/keys.ts'
import { describeIssue, readDataFile } from '../../input/data-file.ts'
import { readTableFile } from '../../input/table-file.ts'
import { badFile } from '../../input/text-file.ts'

export type Founding = Omit<InstantiateMsg, 'registry'>

const defaultBudget = 10

const roles = z.preprocess(
  (value) => (typeof value === 'string' ? value.split(/[\s,;+/]+/).filter(Boolean) : value),
  z.array(oneOf(['member', 'admittor', 'enforcer'])),
)

function personDid(text: string): Did {
  if (text.startsWith('did:key:')) parseMultikey(text.slice('did:key:'.length))
  else if (text.startsWith('did:fora:') ? parseForaDid(text).id === undefined : !/^did:web:\S+$/.test(text)) {
    throw new ForaError(
      'invalid',
      'invalid_did',
      `expected a person's did:fora, did:key or did:web, got ${quoted(text)}`,
    )
  }
  return text
}

export const founderSchema = fields({
  handle: newHandle,
  did: parsed(personDid),
  power: wholeNumber.default(1),
  roles: roles.default([]),
  budget: wholeNumber.optional(),
  votingKey: pastedText.optional(),
})
  .refine(({ roles, budget }) => !budget || roles.includes('admittor'), {
    path: ['budget'],
    error: 'only an admittor has one',
  })
  .transform(
    ({ roles, budget, ...founder }): Founder => ({
      ...founder,
      admittor: roles.includes('admittor') ? (budget ?? defaultBudget) : undefined,
      enforcer: roles.includes('enforcer'),
    }),
  )

export const foundingSchema = fields({
  name: pastedText.pipe(z.string().min(1, 'expected a name')),
  handle: newHandle,
  summary: pastedText.default(''),
  preset: oneOf(['co-op', 'forum']).default('co-op'),
  parameters: parameterChangesSchema.default({}),
  rules: z.array(pastedText).default([]),
  contentKinds: contentKindsSchema.default(['text', 'image']),
  hosts: z.array(originSchema).default([]),
  members: z.array(founderSchema).default([]),
  /** A CSV of further members, beside the founding file. */
  membersFile: pastedText.optional(),
})

/** `listed` are further founders, from a CSV that a flag names. */
export function readFoundingFile(file: string, listed: readonly Founder[], warn: (text: string) => void): Founding {
  const { name, handle, summary, membersFile, ...written } = readDataFile(file, foundingSchema, { numbersAsText: true })
  const beside = membersFile === undefined ? [] : readMembersFile(resolve(dirname(file), membersFile), warn)
  return {
    profile: { name, handle, summary },
    parameters: adjustParameters(presets[written.preset].parameters, written.parameters),
    rules: written.rules,
    contentKinds: written.contentKinds,
    seedHosts: written.hosts,
    founders: [...written.members, ...beside, ...listed],
  }
}

const columns = {
  handle: ['handle', 'username'],
  did: ['did'],
  power: ['power', 'votes', 'votingpower'],
  roles: ['roles', 'role', 'offices', 'office'],
  budget: ['budget'],
  votingKey: ['votingkey', 'key'],
}

export function readMembersFile(file: string, warn: (text: string) => void): Founder[] {
  const { rows, ignored } = readTableFile(file, columns, ['handle', 'did'])
  if (ignored.length > 0) warn(`${file}: these columns are left out: ${ignored.join(', ')}.`)
  if (rows.length === 0) throw badFile(file, undefined, 'it lists no members.')
  const firstLine = new Map<string, number>()
  return rows.map(({ line, cells }) => {
    const result = founderSchema.safeParse(Object.fromEntries(Object.entries(cells).filter(([, cell]) => cell !== '')))
    if (!result.success) throw badFile(file, line, describeIssue(result.error.issues[0] as z.core.$ZodIssue))
    for (const name of [result.data.handle, result.data.did]) {
      if (firstLine.has(name)) throw badFile(file, line, `${name} is already on line ${firstLine.get(name)}.`)
      firstLine.set(name, line)
    }
    return result.data
  })
}
