// What people write in files, flags and forms, made into the contract's types. Whether it is allowed is the contract's call.
import * as z from 'zod'
import type { BodyRule, ParameterChanges, ProposalAction, Share } from '../../contracts-abi/community.ts'
import type { Did } from '../did.ts'
import { parseDuration } from '../duration.ts'
import { ForaError, quoted } from '../errors.ts'
import { prepareProposalAction } from './prepare.ts'
import type { CommunityView } from './view.ts'

/** Text that may have been pasted, or read by YAML as a number. */
export const pastedText = z
  .union([z.string(), z.number()], {
    error: ({ input }) =>
      input === undefined || input === null ? 'this is missing' : 'expected text; in YAML, put it in quotes',
  })
  .transform((text) => String(text).trim())

/** An object that refuses a field it does not have, and lists those that it does. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const expected = `expected ${Object.keys(shape).join(', ') || 'nothing'}`
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? `${quoted(issue.keys[0] ?? '')} is unknown; ${expected}` : expected,
  })
}

/** A schema for text, from a function that throws a `ForaError` at what it cannot read. */
export function parsed<T>(parse: (text: string) => T): z.ZodType<T> {
  return pastedText.transform((text, context) => {
    try {
      return parse(text)
    } catch (error) {
      if (!(error instanceof ForaError)) throw error
      context.addIssue(error.message)
      return z.NEVER
    }
  })
}

function unreadable(text: string, expected: string): never {
  throw new ForaError('invalid', 'invalid_value', `expected ${expected}, got ${quoted(text)}`)
}

export function oneOf<const Words extends readonly string[]>(words: Words): z.ZodType<Words[number]> {
  return parsed(
    (text) => words.find((word) => word === text.toLowerCase()) ?? unreadable(text, `one of ${words.join(', ')}`),
  )
}

/** `2.0` is how spreadsheets write 2. `1.000` could be 1 or 1000, and is refused. */
export const wholeNumber = parsed((text) =>
  Number(/^(\d{1,9})([.,]00?)?$/.exec(text)?.[1] ?? unreadable(text, 'a whole number')),
)

const share = parsed((text): Share => {
  const [, numerator, denominator] = /^([1-9]\d{0,3})\s*[/⁄]\s*([1-9]\d{0,3})$/.exec(text.normalize('NFKC')) ?? []
  if (numerator !== undefined) return denominator === '100' ? Number(numerator) : `${numerator}/${denominator}`
  const percent = /^(100|\d{1,2})([.,]00?)?\s*%?$/.exec(text)?.[1]
  return Number(percent ?? unreadable(text, 'a whole percentage, or a fraction such as 2/3'))
})

const yesOrNo = z.preprocess(
  (value) => (typeof value === 'boolean' ? String(value) : value),
  oneOf(['true', 'yes', 'on', 'false', 'no', 'off']).transform((word) => ['true', 'yes', 'on'].includes(word)),
)

const bodyRule = parsed((text): BodyRule => {
  const word = text.toLowerCase()
  if (word === 'majority' || word === 'unanimous') return word
  return { at_least: Number(/^\d{1,2}$/.exec(word)?.[0] ?? unreadable(text, 'a number, majority or unanimous')) }
})

export function normaliseHandle(text: string): string {
  return text.normalize('NFKC').trim().replace(/^@/, '').toLowerCase()
}

export const handleSchema = pastedText.transform(normaliseHandle)

export const originSchema = parsed((text) => {
  const url = URL.parse(text.includes('://') ? text : `https://${text}`)
  const isOrigin = url !== null && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`
  return isOrigin ? url.origin : unreadable(text, 'an address such as https://fora.example')
})

const domain = originSchema.transform((origin) => new URL(origin).hostname)

export const contentKindsSchema = z.array(oneOf(['text', 'image', 'document']))

export const parameterChangesSchema = fields({
  votingPeriod: parsed(parseDuration),
  delay: parsed(parseDuration),
  quorum: share,
  parametersThreshold: share,
  rulesThreshold: share,
  electionsThreshold: share,
  changeVote: yesOrNo,
  closeEarly: yesOrNo,
  stake: wholeNumber,
  dormancy: parsed(parseDuration),
  enrolment: oneOf(['admittors', 'vote', 'open']),
  admittorsDecide: bodyRule,
  enforcersDecide: bodyRule,
  verifyOnChain: yesOrNo,
  guestReplies: yesOrNo,
  guestThreads: oneOf(['closed', 'held', 'open']),
}).partial() satisfies z.ZodType<ParameterChanges>

/** The DID of a member or an applicant, from their handle or DID. */
export function findPerson(view: CommunityView, name: string): Did {
  if (name.trim().startsWith('did:')) return name.trim()
  const handle = normaliseHandle(name)
  const member = view.memberByHandle(handle)
  if (member !== undefined) return member.did
  return findApplicant(view, handle)
}

/** The new DID that asks for a member's seat, from that member's handle or from the DID. */
function findClaimant(view: CommunityView, name: string): Did {
  if (name.trim().startsWith('did:')) return name.trim()
  const handle = normaliseHandle(name)
  if (view.applications().some((application) => application.seat && application.handle === handle))
    return findApplicant(view, handle)
  throw new ForaError('notFound', 'no_claim', `Nobody has asked for the seat of ${quoted(handle)}.`)
}

function findApplicant(view: CommunityView, handle: string): Did {
  const [applicant, ...others] = view.applications().filter((application) => application.handle === handle)
  if (applicant === undefined)
    throw new ForaError('notFound', 'unknown_member', `Nobody here is called ${quoted(handle)}.`)
  if (others.length === 0) return applicant.did
  const dids = [applicant, ...others].slice(0, 5).map(({ did }) => did)
  throw new ForaError(
    'conflict',
    'ambiguous_handle',
    `Several have asked to join as ${handle}. Name one: ${dids.join(', ')}`,
  )
}

/** An action as the contract has it, but with handles for members and units on durations. */
export function actionSchema(view: CommunityView): z.ZodType<ProposalAction> {
  const { profile } = view.settings
  const member = parsed((name) => findPerson(view, name))
  const office = oneOf(['admittor', 'enforcer'])
  const target = { of: oneOf(['member', 'post', 'guest']).default('member'), target: pastedText }
  const findTarget = <Ban extends { of: string; target: string }>(ban: Ban, context: z.RefinementCtx): Ban => {
    const found = ban.of === 'member' ? member.safeParse(ban.target) : undefined
    for (const { message } of found?.error?.issues ?? [])
      context.addIssue({ code: 'custom', message, path: ['target'] })
    return { ...ban, target: found?.data ?? ban.target }
  }
  const edit = <Item>(item: z.ZodType<Item>): z.ZodType<{ add: Item[]; drop: Item[] }> =>
    fields({ add: z.array(item).default([]), drop: z.array(item).default([]) })
  const variants = {
    set_parameters: parameterChangesSchema,
    edit_rules: edit(pastedText),
    edit_profile: fields({ name: pastedText, handle: handleSchema, summary: pastedText }).partial(),
    edit_content_kinds: edit(contentKindsSchema.element),
    edit_seed_hosts: edit(originSchema),
    set_rules: fields({ rules: z.array(pastedText) }),
    set_profile: fields({
      name: pastedText.default(profile.name),
      handle: handleSchema.default(profile.handle),
      summary: pastedText.default(profile.summary),
    }),
    set_content_kinds: fields({ kinds: contentKindsSchema }),
    set_seed_hosts: fields({ hosts: z.array(originSchema) }),
    block_domain: fields({ domain }),
    unblock_domain: fields({ domain }),
    appoint: fields({ member, office }),
    dismiss: fields({ member, office, forCause: yesOrNo.default(false) }),
    set_budget: fields({ member, budget: wholeNumber }),
    admit: fields({ member, power: wholeNumber.default(1) }),
    decline: fields({ member }),
    set_power: fields({ member, power: wholeNumber }),
    ban: fields({ ...target, reason: pastedText }).transform(findTarget),
    unban: fields(target).transform(findTarget),
    approve_channel: z.strictObject({ registry: pastedText, channel: pastedText, maxKeyAge: parsed(parseDuration) }),
    revoke_channel: z.strictObject({ registry: pastedText }),
    invite: fields({ keys: z.array(pastedText), power: wholeNumber.default(1), lifetime: parsed(parseDuration) }),
    revoke_invitations: fields({ batch: wholeNumber }),
    move_seat: fields({ member: parsed((name) => findClaimant(view, name)) }).transform((claim) => ({
      ...claim,
      power: 0,
    })),
    call_off: fields({ proposal: wholeNumber }),
    migrate: fields({
      codeId: wholeNumber,
      checksum: pastedText.pipe(z.hash('sha256', { error: 'expected 64 hexadecimal digits' })),
    }),
    dissolve: z.preprocess((fields) => fields ?? {}, fields({})),
  }
  return fields(variants)
    .partial()
    .refine((action) => Object.keys(action).length === 1, 'expected exactly one action in each item of the list')
    .transform((action) => prepareProposalAction(action as ProposalAction, view))
}
