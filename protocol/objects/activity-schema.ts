import * as z from 'zod'
import { limits } from '../limits.ts'
import { postIdPattern } from './ids.ts'
import { proofSchema } from './proof.ts'
import { documentType, imageTypes, marks } from './statements.ts'

/** The last of these is also the version of every form that has no `generator`. */
export const objectContext = [
  'https://www.w3.org/ns/activitystreams',
  'https://w3id.org/security/data-integrity/v1',
  'https://w3id.org/fora/v1',
] as const

/** The `generator` of the forms that the first release cannot read. */
export const secondVersion = 'urn:fora:objects:2'

export const envelopeType = 'application/jose+json'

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

const generator = z.literal(secondVersion)
const hashUrn = z.string().regex(/^urn:sha256:[0-9a-f]{64}$/, 'expected urn:sha256:<hash>')
const markUrn = z.enum(marks.map((mark) => `urn:fora:marks:${mark}`))

const image = z.strictObject({
  type: z.literal('Image'),
  url: hashUrn,
  mediaType: z.enum(imageTypes),
  name: text(limits.noteLength.value).regex(/\S/, 'expected a description, for those who cannot see the image'),
})

const document = z.strictObject({
  type: z.literal('Document'),
  url: hashUrn,
  mediaType: z.literal(documentType),
  name: text(limits.titleLength.value).regex(/\S/, "expected the document's name"),
})

const noteShape = {
  type: z.literal('Note'),
  name: text(limits.titleLength.value).optional(),
  summary: text(limits.titleLength.value).optional(),
  content: text(limits.postLength.value),
  mediaType: z.literal('text/markdown'),
  attachment: z
    .array(z.discriminatedUnion('type', [image, document]))
    .min(1)
    .max(limits.postImages.value)
    .optional(),
  inReplyTo: postUrn.optional(),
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
    generator: generator.optional(),
    object: z.discriminatedUnion('type', [
      z.strictObject(noteShape),
      z.strictObject({
        type: z.literal('Document'),
        mediaType: z.literal(envelopeType),
        content: text(limits.envelopeLength.value),
      }),
    ]),
  }),
  z.strictObject({
    ...envelope,
    type: z.literal('Update'),
    generator: generator.optional(),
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
  z.strictObject({
    ...envelope,
    type: z.literal('Flag'),
    generator: generator.optional(),
    object: objectUrn,
    content: text(limits.envelopeLength.value),
  }),
  z.strictObject({ ...envelope, type: z.enum(['Accept', 'Reject']), generator, object: objectUrn, target: markUrn }),
  // Not signed itself: `proof` is that of the post which it stands for, and `url` the hash that the proof covers.
  z.strictObject({
    ...envelope,
    type: z.literal('Tombstone'),
    generator,
    url: hashUrn,
    inReplyTo: postUrn.optional(),
    origin: objectUrn.optional(),
    attachment: z.array(hashUrn).min(1).max(limits.postImages.value).optional(),
  }),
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

export type DocumentNode = z.infer<typeof document>

export type NoteNode = z.infer<z.ZodObject<typeof noteShape>>
