import { z } from 'zod'
import { limits } from '../limits.ts'
import { postIdPattern } from './ids.ts'
import { proofSchema } from './proof.ts'
import { imageTypes } from './statements.ts'

/** The last of these is also the format's version. */
export const objectContext = [
  'https://www.w3.org/ns/activitystreams',
  'https://w3id.org/security/data-integrity/v1',
  'https://w3id.org/fora/v1',
] as const

export const publicAudience = 'https://www.w3.org/ns/activitystreams#Public'

/** RFC 8785 refuses lone surrogates, and SQLite's text functions stop at a NUL. */
const text = (max: number): z.ZodString =>
  z
    .string()
    .max(max)
    .regex(/^[^\0\p{Surrogate}]*$/u, 'expected Unicode text without NUL')

const did = z
  .string()
  .max(512)
  .regex(/^did:[a-z0-9]+:[\w.:%-]+$/, 'expected a DID')
const actorUrl = z
  .string()
  .max(limits.activityIdLength.value)
  .regex(/^https?:\/\/[!-~]+$/, "expected an actor's address")
  .refine(URL.canParse, "expected an actor's address")
const objectUrn = z.string().regex(/^urn:fora:[0-9a-f]{64}$/, 'expected urn:fora:<id>')
const postUrn = z.string().regex(new RegExp(`^urn:fora:${postIdPattern}$`), 'expected urn:fora:<id>')
const context = z.tuple([z.literal(objectContext[0]), z.literal(objectContext[1]), z.literal(objectContext[2])])

const image = z.strictObject({
  type: z.literal('Image'),
  url: z.string().regex(/^urn:sha256:[0-9a-f]{64}$/, 'expected urn:sha256:<hash>'),
  mediaType: z.enum(imageTypes),
  name: text(limits.noteLength.value).regex(/\S/, 'expected a description, for those who cannot see the image'),
})

const noteShape = {
  type: z.literal('Note'),
  name: text(limits.titleLength.value).optional(),
  summary: text(limits.titleLength.value).optional(),
  content: text(limits.postLength.value),
  mediaType: z.literal('text/markdown'),
  attachment: z.array(image).min(1).max(limits.postImages.value).optional(),
}

const like = { type: z.literal('Like'), object: postUrn }
const follow = { type: z.literal('Follow'), object: z.union([did, actorUrl]) }

const envelope = {
  '@context': context,
  actor: did,
  audience: did,
  to: z.literal(publicAudience),
  published: z.iso.datetime({ precision: 3 }).regex(/^2/, 'expected a date from the year 2000 on'),
  sequence: z.int().nonnegative().optional(),
  previous: objectUrn.optional(),
  seenHeight: z.int().nonnegative().optional(),
  proof: z.strictObject({
    ...proofSchema.omit({ created: true }).shape,
    '@context': context,
    verificationMethod: z.string().max(600),
  }),
}

/** Nothing but these properties, so that no one can make hosts carry what no reader sees. */
export const activitySchema = z.discriminatedUnion('type', [
  z.strictObject({
    ...envelope,
    type: z.literal('Create'),
    to: z.union([envelope.to, z.array(did).min(1).max(limits.messageRecipients.value)]),
    origin: objectUrn.optional(),
    object: z.discriminatedUnion('type', [
      z.strictObject({ ...noteShape, inReplyTo: postUrn.optional() }),
      z.strictObject({
        type: z.literal('Document'),
        mediaType: z.literal('application/jose+json'),
        content: text(limits.envelopeLength.value),
      }),
    ]),
  }),
  z.strictObject({
    ...envelope,
    type: z.literal('Update'),
    object: z.discriminatedUnion('type', [
      z.strictObject({ ...noteShape, id: objectUrn }),
      z.strictObject({
        type: z.literal('Person'),
        name: text(limits.titleLength.value).optional(),
        summary: text(limits.noteLength.value).optional(),
        icon: image.optional(),
      }),
    ]),
  }),
  z.strictObject({ ...envelope, type: z.literal('Delete'), object: objectUrn }),
  z.strictObject({ ...envelope, ...like }),
  z.strictObject({ ...envelope, ...follow }),
  z.strictObject({
    ...envelope,
    type: z.literal('Undo'),
    object: z.discriminatedUnion('type', [z.strictObject(like), z.strictObject(follow)]),
  }),
  z.strictObject({ ...envelope, type: z.literal('Flag'), object: objectUrn, content: text(limits.noteLength.value) }),
  z.strictObject({
    ...envelope,
    type: z.literal('Move'),
    object: z.array(actorUrl).max(limits.actorAliases.value),
    target: actorUrl,
  }),
  z.strictObject({
    ...envelope,
    type: z.literal('Add'),
    object: z.strictObject({
      type: z.literal('VerifiableIdentityStatement'),
      subject: did,
      alsoKnownAs: actorUrl,
      proof: z.strictObject({ ...proofSchema.omit({ '@context': true }).shape, verificationMethod: text(600) }),
    }),
  }),
])

/** A signed object as it travels. */
export type Activity = z.infer<typeof activitySchema>

export type ImageNode = z.infer<typeof image>

export type NoteNode = z.infer<z.ZodObject<typeof noteShape>>
