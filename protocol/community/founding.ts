// Asking a host to found a community. Whether its terms are allowed is the contract's call.
import * as z from 'zod'
import type { InstantiateMsg } from '../../contracts-abi/community.ts'
import { quoted } from '../errors.ts'
import { limits } from '../limits.ts'
import { day, type Seconds } from '../time.ts'
import { handleSchema, parameterChangesSchema } from './input.ts'
import { adjustParameters, presets } from './presets.ts'

export const foundingPath = '/api/v1/founding'

/** How long the links that are made with a community can be used. */
export const foundingLinksLifetime: Seconds = 30 * day

/** The votes that the founder may grant, where admittors grant them. */
export const founderBudget = 20

export const newHandle = handleSchema.refine((handle) => /^\w{2,30}$/.test(handle), {
  error: ({ input }) => `expected 2 to 30 letters from a to z, digits or underscores, got ${quoted(String(input))}`,
})

/** A handle made of a name, or nothing if the name has too few plain letters. */
export function suggestHandle(name: string): string {
  const words = name.normalize('NFKD').replace(/\p{M}/gu, '').match(/\w+/g) ?? []
  return newHandle.safeParse(words.join('_').slice(0, 30)).data ?? ''
}

export const foundingRequestSchema = z.strictObject({
  id: z
    .string()
    .regex(/^[\w-]{22,64}$/, 'expected 22 to 64 random letters, digits, - or _')
    .describe('Random. One founder’s requests with the same id found one community'),
  code: z.string().max(200).optional().describe('The operator’s code, where the host asks for one'),
  profile: z.strictObject({ name: z.string(), handle: z.string(), summary: z.string().default('') }),
  preset: z.enum(['co-op', 'forum']),
  parameters: parameterChangesSchema.default({}).describe('Changes to the preset, as in a founding file'),
  rules: z.array(z.string()).default([]),
  founder: z.strictObject({ did: z.string(), handle: z.string() }),
  invitations: z.array(z.string()).max(limits.foundingInvitations.value).default([]).describe('The links’ keys'),
})

export type FoundingRequest = z.input<typeof foundingRequestSchema>

export const foundedSchema = z.object({
  did: z.string(),
  path: z.string().describe('Where its pages are on this host'),
})

export type Founded = z.output<typeof foundedSchema>

/** The founder has one vote, like each of those invited, and holds the first offices until the members choose otherwise. */
export function foundingMessage(
  { profile, preset, parameters: changes, rules, founder, invitations: keys }: z.output<typeof foundingRequestSchema>,
  { registry, host }: { readonly registry: string; readonly host: string },
): InstantiateMsg {
  const parameters = adjustParameters(presets[preset].parameters, changes)
  const admittor = parameters.enrolment === 'vote' ? undefined : founderBudget
  return {
    profile,
    parameters,
    rules,
    contentKinds: ['text', 'image', 'document'],
    seedHosts: [host],
    registry,
    founders: [{ ...founder, power: 1, admittor, enforcer: true }],
    invitations: keys.length === 0 ? undefined : { keys, power: 1, lifetime: foundingLinksLifetime },
  }
}
