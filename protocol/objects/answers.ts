// What a host answers about posts. Clients trust the signed `objects` in an answer, after checking them, and no more.
import * as z from 'zod'
import { limits } from '../limits.ts'
import { postIdSchema } from './ids.ts'

const activity = z.unknown().describe('A signed object')

export const outcomeSchema = z.union([
  z.object({
    id: postIdSchema,
    state: z.enum(['stored', 'known', 'waiting']).describe('`waiting`: on disk, but not yet judged or placed'),
  }),
  z.object({
    state: z.literal('refused'),
    problem: z.object({ title: z.string(), status: z.int(), code: z.string(), detail: z.string() }),
  }),
])

/** What became of one object that was handed to a host. */
export type Outcome = z.infer<typeof outcomeSchema>

export const batchSchema = z.object({ objects: z.array(activity).max(limits.batchObjects.value) })

export const outcomesSchema = z.object({ outcomes: z.array(outcomeSchema) })

const authorSchema = z.object({
  id: z.string().describe("A member's DID or a guest's actor id"),
  handle: z.string().describe('`alice`, or `bob@social.example` for a guest'),
  name: z.string().optional(),
  guest: z.boolean(),
  avatar: z.string().optional().describe('A picture on this host'),
})

export type Author = z.infer<typeof authorSchema>

const contentSchema = z.object({
  author: authorSchema,
  title: z.string().optional(),
  warning: z.string().optional(),
  text: z.string().describe("A member's Markdown, or a guest's post as plain text"),
  html: z.string().describe('Safe to put in a page'),
  images: z.array(z.object({ hash: z.string(), mediaType: z.string(), alt: z.string(), url: z.string() })),
  documents: z
    .array(z.object({ hash: z.string(), mediaType: z.string(), name: z.string(), url: z.string() }))
    .optional(),
  edited: z.int().optional().describe('In milliseconds'),
  url: z.string().optional().describe("The id of a guest's post on its own server"),
})

export type PostContent = z.infer<typeof contentSchema>

export const postSchema = z.object({
  id: postIdSchema,
  parent: postIdSchema.optional(),
  root: postIdSchema.describe('The first post of its thread'),
  depth: z.int(),
  time: z.int().describe('In milliseconds'),
  status: z.enum([
    'shown',
    'deleted',
    'removed',
    'disallowed',
    'banned',
    'compromised_key',
    'unknown_key',
    'not_member',
  ]),
  awaiting: z
    .enum(['enforcer', 'server'])
    .optional()
    .describe("Why a guest's post is not shown: nobody has let it in yet, or its server does not give it"),
  outside: z.boolean().optional().describe("Its thread is not the community's: a followed account's, or a mention"),
  takedown: z.string().optional().describe("Why this host's operator has taken it off this host"),
  active: z.int().optional().describe("For a first post: the time of its thread's latest reply, or its own"),
  pinned: z.boolean().optional(),
  locked: z.boolean().optional().describe('Its thread takes no new replies'),
  content: contentSchema.optional().describe('Only while the post is shown'),
  objects: z.array(activity).describe("A member's shown post or its tombstone, and its latest edit; or its deletion"),
  replies: z.int().describe('In the whole thread for a first post; direct ones for a reply'),
  likes: z.int(),
})

export type Post = z.infer<typeof postSchema>

export const reportSchema = z.object({
  post: postIdSchema,
  reporter: authorSchema,
  reason: z.string(),
  time: z.int().describe('In milliseconds'),
  object: activity.optional().describe("A member's report, as signed"),
  about: postSchema.optional(),
})

export type Report = z.infer<typeof reportSchema>

export const accountSchema = z.object({ id: z.string().describe("The actor's id") })

export interface Paged<Item> {
  items: Item[]
  /** Pass it as `after` for the next page. A page may be short, or empty, and still have one. */
  next?: string
}

export function pagedSchema<Item>(item: z.ZodType<Item>): z.ZodType<Paged<Item>> {
  return z.object({ items: z.array(item), next: z.string().optional() })
}

export const objectPageSchema = z.object({
  items: z.array(activity),
  next: z.string().optional(),
  erased: z.array(z.string()).optional().describe('In an export: the ids of objects that the host has erased'),
})

export const governanceMatchesSchema = z.object({
  proposals: z.array(z.int()).describe('Their numbers, newest first'),
  rules: z.array(z.int()).describe('Their places among the rules in force, from 1'),
  next: z.string().optional(),
})

export type GovernanceMatches = z.infer<typeof governanceMatchesSchema>
